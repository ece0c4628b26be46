/* A mode moves in one direction. A peak in what is left once that is taken out is another mode. */
#include "analysis/symptoms.h"

#include "core/base.h"
#include "numeric/fit.h"
#include "numeric/power.h"
#include "oma/modes.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

#define FEWEST_AVERAGED 4
#define MOST_AVERAGED 256
#define LEAST_CONTRAST 8.0
#define FALSE_ALARMS 1e-6 /* at each line */
#define LEAST_SHARE 0.02  /* of the mode's height: less is a shape that is not quite fixed */

/* Each line's power across the shape. Returns the highest sum of `width` lines' power along it. */
static double split_power(const smi_slice *band, const double complex *shape, size_t width,
                          double *across, double *along)
{
    double size = 0.0;
    for (size_t c = 0; c < band->channels; c++)
        size += smi_power(shape[c]);
    double highest = 0.0;
    double sum = 0.0;
    for (size_t k = 0; k < band->count; k++) {
        double complex product = 0.0;
        double all = 0.0;
        for (size_t c = 0; c < band->channels; c++) {
            product += conj(shape[c]) * band->values[c * band->count + k];
            all += smi_power(band->values[c * band->count + k]);
        }
        along[k] = smi_power(product) / size;
        across[k] = fmax(all - along[k], 0.0);
        sum += along[k] - (k >= width ? along[k - width] : 0.0);
        highest = fmax(highest, sum);
    }
    return highest;
}

static double ground_of(const double *values, size_t count, double *room)
{
    memcpy(room, values, count * sizeof *room);
    return smi_quantile(room, count, 0.5) / log(2.0);
}

double smi_hidden_twin_hz(const smi_slice *band, const double complex *shape, double half_power_hz,
                          double *room)
{
    const size_t width =
        smi_max(smi_index(2.0 * half_power_hz / band->step_hz, MOST_AVERAGED), FEWEST_AVERAGED);
    if (band->channels < 2 || band->count < 8 * width)
        return NAN;
    double *across = room;
    double *scratch = room + band->count;
    const double own = split_power(band, shape, width, across, scratch);

    const size_t middle = (band->count - width) / 2;
    const size_t reach = smi_index(SMI_TWIN_REACH * (double)band->centre, middle - 2 * width);
    size_t first = middle;
    double highest = 0.0;
    for (size_t k = middle - reach; k <= middle + reach; k++) {
        double sum = 0.0;
        for (size_t i = k; i < k + width; i++)
            sum += across[i];
        first = sum > highest ? k : first;
        highest = fmax(highest, sum);
    }
    const size_t stop = first + width;
    const double ground = fmax(ground_of(across, first, scratch),
                               ground_of(across + stop, band->count - stop, scratch));
    smi_gsl_ready();
    const double chance = gsl_cdf_gamma_Qinv(FALSE_ALARMS, (double)width, 1.0);
    if (!(highest > LEAST_SHARE * own &&
          highest > ground * fmax(2.0 * chance, LEAST_CONTRAST * (double)width)))
        return NAN;
    double moment = 0.0;
    for (size_t i = first; i < stop; i++)
        moment += (double)i * across[i];
    return smi_slice_hz(band, moment / highest);
}
