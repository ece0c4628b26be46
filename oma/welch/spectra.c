#include "oma/welch/spectra.h"

#include "core/base.h"
#include "core/record.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>

/* With all degrees of smoothing, about one spectrum of pure noise in a hundred shows a peak. */
#define FALSE_ALARMS 0.003

sm_spectra *smi_spectra_new(size_t lines, size_t channels, bool cross)
{
    sm_spectra *spectra = smi_alloc(1, sizeof *spectra);
    if (!spectra)
        return NULL;
    spectra->lines = lines;
    spectra->channels = channels;
    spectra->density = smi_alloc(channels, lines * sizeof(double));
    if (cross)
        spectra->cross =
            smi_alloc_aligned(smi_pair(0, channels), smi_parts(lines, SMI_TILE) * sizeof(smi_tile));
    if (spectra->density && (spectra->cross || !cross))
        return spectra;
    sm_spectra_free(spectra);
    return NULL;
}

void sm_spectra_free(sm_spectra *spectra)
{
    if (!spectra)
        return;
    free(spectra->density);
    free(spectra->cross);
    free(spectra);
}

void sm_spectra_cross(const sm_spectra *spectra, size_t a, size_t b, size_t line, double out[2])
{
    if (a == b) {
        out[0] = spectra->density[a * spectra->lines + line];
        out[1] = 0.0;
        return;
    }
    const smi_tile *tile =
        smi_spectra_tiles(spectra, line) + smi_pair(smi_min(a, b), smi_max(a, b));
    out[0] = tile->re[line % SMI_TILE];
    out[1] = a < b ? tile->im[line % SMI_TILE] : -tile->im[line % SMI_TILE];
}

double complex smi_spectra_element(const sm_spectra *spectra, size_t a, size_t b, size_t line)
{
    double value[2];
    sm_spectra_cross(spectra, b, a, line, value);
    return CMPLX(value[0], value[1]);
}

double sm_spectra_coherence(const sm_spectra *spectra, size_t a, size_t b, size_t line)
{
    const double size = cabs(smi_spectra_element(spectra, a, b, line));
    return size / spectra->density[a * spectra->lines + line] * size /
           spectra->density[b * spectra->lines + line];
}

smi_density smi_spectra_density(const sm_spectra *spectra, const double *values)
{
    return (smi_density){values,
                         spectra->lines,
                         spectra->step_hz,
                         spectra->independent_averages,
                         spectra->bandwidth_hz / spectra->step_hz,
                         FALSE_ALARMS};
}

/* What a channel's transform is multiplied by to give the quantity asked for: scale × (iω)^k. */
static double complex conversion_factor(smi_conversion conversion, double omega)
{
    if (omega == 0.0 && conversion.order < 0)
        return CMPLX(NAN, NAN);
    double complex factor = conversion.scale * gsl_pow_int(omega, conversion.order);
    for (int turns = (conversion.order + 4) % 4; turns > 0; turns--)
        factor = CMPLX(-cimag(factor), creal(factor));
    return factor;
}

SMI_VECTORISED static void scale_values(double *values, size_t count, double scale)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] *= scale;
}

static void scale_element(const sm_spectra *spectra, size_t a, size_t b, size_t line,
                          double complex factor)
{
    if (a == b) {
        spectra->density[a * spectra->lines + line] *= creal(factor);
        return;
    }
    smi_tile *tile = smi_spectra_tiles(spectra, line) + smi_pair(a, b);
    const size_t k = line % SMI_TILE;
    factor *= CMPLX(tile->re[k], tile->im[k]);
    tile->re[k] = creal(factor);
    tile->im[k] = cimag(factor);
}

static void convert_pair(const sm_spectra *spectra, const sm_record *record, sm_quantity to,
                         size_t a, size_t b)
{
    smi_conversion conversions[2];
    smi_record_conversion(record, a, to, &conversions[0], NULL);
    smi_record_conversion(record, b, to, &conversions[1], NULL);
    for (size_t k = 0; k < spectra->lines; k++) {
        const double omega = SMI_TWO_PI * (double)k * spectra->step_hz;
        scale_element(spectra, a, b, k,
                      conj(conversion_factor(conversions[0], omega)) *
                          conversion_factor(conversions[1], omega));
    }
}

void smi_spectra_scale(const sm_spectra *spectra, double scale)
{
    scale_values(spectra->density, spectra->channels * spectra->lines, scale);
    if (spectra->cross)
        scale_values(spectra->cross,
                     smi_pair(0, spectra->channels) * smi_parts(spectra->lines, SMI_TILE) * 2 *
                         SMI_TILE,
                     scale);
}

void smi_spectra_scale_line(const sm_spectra *spectra, size_t line, double scale)
{
    for (size_t b = 0; b < spectra->channels; b++)
        for (size_t a = spectra->cross ? 0 : b; a <= b; a++)
            scale_element(spectra, a, b, line, scale);
}

void smi_spectra_convert(const sm_spectra *spectra, const sm_record *record, sm_quantity to)
{
    for (size_t b = 0; to != SM_OTHER_QUANTITY && b < spectra->channels; b++)
        for (size_t a = spectra->cross ? 0 : b; a <= b; a++)
            convert_pair(spectra, record, to, a, b);
}

SMI_VECTORISED static void project(const sm_spectra *spectra, const double *shape, double *out)
{
    for (size_t line = 0; line < spectra->lines; line += SMI_TILE) {
        const smi_tile *tile = smi_spectra_tiles(spectra, line); /* the conjugates of G(a, b) */
        const size_t count = smi_min(SMI_TILE, spectra->lines - line);
        double sum[SMI_TILE] = {0};
        for (size_t b = 0; b < spectra->channels; b++) {
            const double *y = shape + 2 * b;
            for (const double *x = shape; x < y; x += 2, tile++) {
                const double re = x[0] * y[0] + x[1] * y[1];
                const double im = x[0] * y[1] - x[1] * y[0];
#pragma omp simd
                for (size_t k = 0; k < SMI_TILE; k++)
                    sum[k] += re * tile->re[k] + im * tile->im[k];
            }
        }
        for (size_t k = 0; k < count; k++)
            out[line + k] = 2.0 * sum[k];
    }
    for (size_t c = 0; c < spectra->channels; c++) {
        const double square = shape[2 * c] * shape[2 * c] + shape[2 * c + 1] * shape[2 * c + 1];
        const double *density = spectra->density + c * spectra->lines;
#pragma omp simd
        for (size_t k = 0; k < spectra->lines; k++)
            out[k] += square * density[k];
    }
}

void smi_spectra_project(const sm_spectra *spectra, const double *shape, double *out)
{
    project(spectra, shape, out);
}
