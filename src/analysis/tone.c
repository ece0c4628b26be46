/*
 * A mode under a random load has a Gaussian response, whose amplitude wanders by half its mean. A
 * tone holds its amplitude, whatever its phase does. A tone too weak for that to show through the
 * noise is still one line of the spectrum, with nothing but the noise floor beside it.
 */
#include "analysis/symptoms.h"

#include "core/base.h"
#include "numeric/fit.h"
#include "numeric/power.h"

#include <math.h>

#define STEADY 0.15 /* the amplitude's deviation over its mean; a mode's tends to 0.52 */
#define LINE_BAND 128
#define LINE_REACH 2.0 /* lines from the given frequency */
#define LINE_STEPS 100
#define BESIDE 4           /* lines on each side, where a mode would have its skirts */
#define OVER_FLOOR 40.0    /* about the weakest line that is found as a peak */
#define BESIDE_AT_MOST 2.5 /* times the floor: noise alone passes that once in a hundred */

static double mean_power(smi_slow_motion motion)
{
    double squares = 0.0;
    for (size_t i = 0; i < motion.count; i++)
        squares += smi_power(motion.values[i]);
    return squares / (double)motion.count;
}

static bool holds_amplitude(smi_slow_motion motion)
{
    double mean = 0.0;
    for (size_t i = 0; i < motion.count; i++)
        mean += cabs(motion.values[i]) / (double)motion.count;
    return mean_power(motion) < (1.0 + STEADY * STEADY) * mean * mean;
}

/* The complex amplitude of the sinusoid that turns so many times in the record. */
static double complex line_at(smi_slow_motion motion, double turns)
{
    const double complex step = cexp(-I * SMI_TWO_PI * turns / (double)motion.count);
    double complex sum = 0.0;
    for (size_t i = motion.count; i-- > 0;)
        sum = sum * step + motion.values[i];
    return sum / (double)motion.count;
}

/* Whole turns away from the best sinusoid, that sinusoid itself adds nothing. */
static bool is_bare_line(smi_slow_motion motion)
{
    double best = 0.0;
    double height = 0.0;
    for (int step = -LINE_STEPS; step <= LINE_STEPS; step++) {
        const double turns = LINE_REACH * step / LINE_STEPS;
        const double power = smi_power(line_at(motion, turns));
        best = power > height ? turns : best;
        height = fmax(height, power);
    }
    double beside = 0.0;
    double far[LINE_BAND];
    size_t count = 0;
    for (size_t away = 1; away < motion.count / 2; away++)
        for (int side = -1; side <= 1; side += 2) {
            const double power = smi_power(line_at(motion, best + side * (double)away));
            if (away <= BESIDE)
                beside += power / (2 * BESIDE);
            else
                far[count++] = power;
        }
    if (count < SMI_THINNEST_SLICE)
        return false;
    const double noise = smi_quantile(far, count, 0.5) / log(2.0);
    return height > OVER_FLOOR * noise && beside < BESIDE_AT_MOST * noise;
}

bool smi_is_tone(const smi_slice *band, size_t alone, double complex *room, double *amplitude)
{
    /*
     * A narrow band shuts out the noise. A wide one holds a tone whose frequency wanders, and which
     * has several peaks. A peak is one of them if it is too strong to be anything else: that would
     * have made the amplitude beat.
     */
    const double own = mean_power(smi_slice_motion(band, SMI_THINNEST_SLICE, room));
    for (size_t lines = SMI_THINNEST_SLICE; lines <= band->count; lines *= 2) {
        const smi_slow_motion motion = smi_slice_motion(band, lines, room);
        const double power = mean_power(motion);
        *amplitude = sqrt(power);
        if (holds_amplitude(motion) && (lines <= alone || own > 2.0 * STEADY * STEADY * power))
            return true;
    }
    const bool bare = is_bare_line(smi_slice_motion(band, smi_min(alone, LINE_BAND), room));
    *amplitude = sqrt(bare ? own : mean_power(smi_slice_motion(band, alone, room)));
    return bare;
}
