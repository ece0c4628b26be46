/* Singular values of square complex matrices, by LAPACKE. */
#include "numeric/matrix.h"

#include "core/base.h"

#include <lapacke.h>
#include <stdlib.h>

/* In units of the size. zgesvd needs 3 and 5; more lets it work in blocks. */
#define WORK 64
#define REAL_WORK 5

smi_svd *smi_svd_new(size_t size)
{
    smi_svd *svd = smi_alloc(1, sizeof *svd);
    if (!svd)
        return NULL;
    svd->size = size;
    /* OpenBLAS's zgemv kernels read one stride past the end of a row, hence the spare column. */
    svd->matrix = smi_alloc(size * (size + 1), sizeof *svd->matrix);
    svd->values = smi_alloc(size, sizeof *svd->values);
    svd->work = smi_alloc(WORK * size, sizeof *svd->work);
    svd->real_work = smi_alloc(REAL_WORK * size, sizeof *svd->real_work);
    if (svd->matrix && svd->values && svd->work && svd->real_work)
        return svd;
    smi_svd_free(svd);
    return NULL;
}

size_t smi_svd_bytes(size_t size)
{
    return size * (size + WORK + REAL_WORK) * sizeof(double complex);
}

void smi_svd_free(smi_svd *svd)
{
    if (!svd)
        return;
    free(svd->matrix);
    free(svd->values);
    free(svd->work);
    free(svd->real_work);
    free(svd);
}

sm_status smi_svd_solve(smi_svd *svd, bool vectors, sm_error *error)
{
    if (!smi_all_finite((const double *)svd->matrix, 2 * svd->size * svd->size))
        return SMI_FAIL(error, SM_ENUMERIC, "a matrix to decompose is not finite");
    const lapack_int n = (lapack_int)svd->size;
    if (LAPACKE_zgesvd_work(LAPACK_COL_MAJOR, vectors ? 'O' : 'N', 'N', n, n, svd->matrix, n,
                            svd->values, NULL, 1, NULL, 1, svd->work, WORK * n,
                            svd->real_work) != 0)
        return SMI_FAIL(error, SM_ENUMERIC, "the singular value decomposition did not converge");
    return SM_OK;
}
