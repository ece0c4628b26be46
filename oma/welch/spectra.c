/* The storage of spectra. */
#include "oma/welch/spectra.h"

#include "core/base.h"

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
