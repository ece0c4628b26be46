#include "tmd/ode.h"

#include "core/base.h"

#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#define MOST_STEPS 100000  /* between two samples; a hundred is many */
#define MOST_REJECTIONS 50 /* of one step; a kink in the force takes more than the default 7 */

struct smi_ode {
    smi_ode_problem problem;
    double time_s;
    SUNContext context;
    N_Vector state;
    N_Vector tolerances;
    SUNMatrix jacobian;
    SUNLinearSolver linear;
    void *cvode;
};

/* By default both versions print their errors. We report the returned flag instead. */
#if SUNDIALS_VERSION_MAJOR >= 7
static bool create_context(SUNContext *context)
{
    return SUNContext_Create(SUN_COMM_NULL, context) == 0 &&
           SUNContext_ClearErrHandlers(*context) == 0;
}

static bool silence(void *cvode)
{
    /* Its one warning, of a step too small to move the time, goes to the logger. */
    return CVodeSetMaxHnilWarns(cvode, -1) == CV_SUCCESS;
}
#else
static bool create_context(SUNContext *context)
{
    return SUNContext_Create(NULL, context) == 0;
}

static bool silence(void *cvode)
{
    return CVodeSetErrFile(cvode, NULL) == CV_SUCCESS;
}
#endif

static int call_rate(sunrealtype time_s, N_Vector state, N_Vector rate, void *context)
{
    const smi_ode_problem *problem = context;
    problem->rate(problem->context, time_s, N_VGetArrayPointer(state), N_VGetArrayPointer(rate));
    return 0;
}

static bool set_up(smi_ode *ode)
{
    const smi_ode_problem *problem = &ode->problem;
    const sunindextype size = (sunindextype)problem->size;
    if (!create_context(&ode->context))
        return false;
    ode->state = N_VNew_Serial(size, ode->context);
    ode->tolerances = N_VNew_Serial(size, ode->context);
    ode->jacobian = SUNDenseMatrix(size, size, ode->context);
    ode->cvode = CVodeCreate(problem->stiff ? CV_BDF : CV_ADAMS, ode->context);
    if (!ode->state || !ode->tolerances || !ode->jacobian || !ode->cvode)
        return false;
    for (size_t i = 0; i < problem->size; i++) {
        N_VGetArrayPointer(ode->state)[i] = problem->start[i];
        N_VGetArrayPointer(ode->tolerances)[i] = problem->tolerance * problem->scale[i];
    }
    ode->linear = SUNLinSol_Dense(ode->state, ode->jacobian, ode->context);
    return ode->linear && silence(ode->cvode) &&
           CVodeInit(ode->cvode, call_rate, 0.0, ode->state) == CV_SUCCESS &&
           CVodeSetUserData(ode->cvode, &ode->problem) == CV_SUCCESS &&
           CVodeSVtolerances(ode->cvode, problem->tolerance, ode->tolerances) == CV_SUCCESS &&
           CVodeSetLinearSolver(ode->cvode, ode->linear, ode->jacobian) == CV_SUCCESS &&
           CVodeSetMaxNumSteps(ode->cvode, MOST_STEPS) == CV_SUCCESS &&
           CVodeSetMaxErrTestFails(ode->cvode, MOST_REJECTIONS) == CV_SUCCESS &&
           CVodeSetMaxStep(ode->cvode, problem->longest_step_s) == CV_SUCCESS;
}

sm_status smi_ode_new(const smi_ode_problem *problem, smi_ode **out, sm_error *error)
{
    *out = smi_alloc(1, sizeof **out);
    SMI_NEED(*out, error);
    (*out)->problem = *problem;
    return set_up(*out) ? SM_OK : SMI_FAIL(error, SM_ENUMERIC, "CVODE could not be set up");
}

void smi_ode_free(smi_ode *ode)
{
    if (!ode)
        return;
    CVodeFree(&ode->cvode);
    if (ode->linear)
        SUNLinSolFree(ode->linear);
    if (ode->jacobian)
        SUNMatDestroy(ode->jacobian);
    if (ode->tolerances)
        N_VDestroy(ode->tolerances);
    if (ode->state)
        N_VDestroy(ode->state);
    if (ode->context)
        SUNContext_Free(&ode->context);
    free(ode);
}

static const char *reason_for(int flag)
{
    switch (flag) {
    case CV_TOO_MUCH_WORK:
        return "its steps became too small";
    case CV_TOO_MUCH_ACC:
    case CV_ERR_FAILURE:
        return "it cannot reach the tolerance";
    case CV_CONV_FAILURE:
        return "its iteration does not converge";
    default:
        return "the equations are too badly scaled";
    }
}

sm_status smi_ode_advance(smi_ode *ode, double time_s, sm_error *error)
{
    /* CVODE refuses a first step that is within rounding of no step. */
    if (time_s - ode->time_s <= 1e-14 * time_s)
        return SM_OK;
    const int flag = CVode(ode->cvode, time_s, ode->state, &ode->time_s, CV_NORMAL);
    if (flag < 0 || !isfinite(N_VL1Norm(ode->state)))
        return SMI_FAIL(error, SM_ENUMERIC,
                        "CVODE failed at %g s: %s (flag %d); check the parameters' units, or raise "
                        "--tolerance",
                        ode->time_s, reason_for(flag), flag);
    return SM_OK;
}

sm_status smi_ode_restart(smi_ode *ode, sm_error *error)
{
    if (CVodeReInit(ode->cvode, ode->time_s, ode->state) != CV_SUCCESS)
        return SMI_FAIL(error, SM_ENUMERIC, "CVODE could not restart at %g s", ode->time_s);
    return SM_OK;
}

const double *smi_ode_state(const smi_ode *ode)
{
    return N_VGetArrayPointer(ode->state);
}
