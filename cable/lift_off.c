/* Two lines that meet, fitted to a jack's readings. */
#include <staymodal/lift_off.h>

#include "core/base.h"
#include "numeric/fit.h"

#include <math.h>
#include <stdlib.h>

/* The fewest readings on either line of a lift-off test. */
#define LEAST_READINGS 3
#define LEAST ((size_t)LEAST_READINGS)
#define PARAMETERS 4         /* two slopes, and the point where the lines meet */
#define BREAK_LEVEL 1e-3     /* the chance that scatter about one line passes for a break */
#define ROUNDING 1e-12       /* of the sum of squares: what arithmetic leaves of a perfect fit */
#define RELOADING 0.05       /* of the highest force: a fall that is more than a gauge's flicker */
#define RUN_DEVIATIONS 2.0   /* of the residuals' correlation, which scatters by 1/√n */
#define LARGEST_READING 1e20 /* keeps the squares finite */

typedef struct {
    double force;
    double displacement;
} reading;

/* The means, and the sums of products about them, of force (x) and displacement (y). */
typedef struct {
    double count;
    double x;
    double y;
    double xx;
    double xy;
    double yy;
} line;

typedef struct {
    line before;
    line after;
    double force; /* where they are made to meet */
    double squares;
} hinge;

/* Welford's update. */
static line extended(line old, reading point)
{
    const double count = old.count + 1.0;
    const double dx = point.force - old.x;
    const double dy = point.displacement - old.y;
    const double share = old.count / count;
    return (line){count,
                  old.x + dx / count,
                  old.y + dy / count,
                  old.xx + share * dx * dx,
                  old.xy + share * dx * dy,
                  old.yy + share * dy * dy};
}

static double slope(line own)
{
    return own.xy / own.xx;
}

static double value_at(line own, double force)
{
    return own.y + slope(own) * (force - own.x);
}

/* The variance of value_at(), over that of a reading. */
static double leverage(line own, double force)
{
    return 1.0 / own.count + (force - own.x) * (force - own.x) / own.xx;
}

static double squares_about(line own)
{
    return fmax(own.yy - slope(own) * own.xy, 0.0);
}

/* Closing the gap between two free lines adds gap² / (its relative variance) to their squares. */
static hinge joined(line before, line after, double force)
{
    const double gap = value_at(after, force) - value_at(before, force);
    return (hinge){before, after, force,
                   squares_about(before) + squares_about(after) +
                       gap * gap / (leverage(before, force) + leverage(after, force))};
}

/* Between two readings the best joint is where the free lines cross, or else at either reading. */
static hinge best_hinge(const reading *points, size_t count, line *tails)
{
    line sum = {0};
    for (size_t i = count; i-- > 0;)
        tails[i] = sum = extended(sum, points[i]);
    hinge best = {.squares = INFINITY};
    line before = {0};
    for (size_t split = 1; split + LEAST <= count; split++) {
        before = extended(before, points[split - 1]);
        const line after = tails[split];
        const double low = points[split - 1].force;
        const double high = points[split].force;
        if (split < LEAST || low == high || !(before.xx > 0.0 && after.xx > 0.0))
            continue;
        const double crossing =
            low + (value_at(before, low) - value_at(after, low)) / (slope(after) - slope(before));
        const double candidates[] = {fmin(fmax(crossing, low), high), low, high};
        for (size_t c = 0; c < SMI_COUNT(candidates); c++) {
            const hinge tried = joined(before, after, candidates[c]);
            if (tried.squares < best.squares)
                best = tried;
        }
    }
    return best;
}

/* The F test of two lines against one. With two more parameters its tail has a closed form. */
static bool is_break(hinge best, line whole)
{
    const double straight = squares_about(whole);
    return straight > ROUNDING * whole.yy &&
           pow(best.squares / straight, 0.5 * (whole.count - PARAMETERS)) < BREAK_LEVEL;
}

/* Each line gives way to the joint in proportion to its leverage there. */
static void describe_lines(hinge best, sm_lift_off *out)
{
    const line sides[] = {best.before, best.after};
    double weights = 0.0;
    double weighted = 0.0;
    for (size_t s = 0; s < 2; s++) {
        weights += 1.0 / leverage(sides[s], best.force);
        weighted += value_at(sides[s], best.force) / leverage(sides[s], best.force);
    }
    out->tension_n = best.force;
    out->displacement_m = weighted / weights;
    for (size_t s = 0; s < 2; s++) {
        const double dx = sides[s].x - best.force;
        const double dy = sides[s].y - out->displacement_m;
        out->compliance_m_n[s] =
            (sides[s].xy + sides[s].count * dx * dy) / (sides[s].xx + sides[s].count * dx * dx);
        out->readings[s] = (size_t)sides[s].count;
    }
}

/* To first order the crossing moves by the error of the gap over the change of slope. */
static void describe_uncertainty(hinge best, double calibration, sm_lift_off *out)
{
    const double freedom = best.before.count + best.after.count - PARAMETERS;
    out->scatter_m = sqrt(best.squares / freedom);
    const double fit = out->scatter_m *
                       sqrt(leverage(best.before, best.force) + leverage(best.after, best.force)) /
                       fabs(out->compliance_m_n[1] - out->compliance_m_n[0]);
    const double jack = calibration * best.force;
    const double reach = hypot(smi_t95(freedom) * fit, SMI_Z95 * jack);
    out->tension_std_n = hypot(fit, jack);
    out->tension_interval_n[0] = best.force - reach;
    out->tension_interval_n[1] = best.force + reach;
}

static bool has_runs(const reading *points, size_t count, const sm_lift_off *fit, line whole)
{
    double squares = 0.0;
    double products = 0.0;
    double previous = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double beyond = points[i].force - fit->tension_n;
        const double residual = points[i].displacement - fit->displacement_m -
                                fit->compliance_m_n[beyond > 0.0] * beyond;
        squares += residual * residual;
        products += residual * previous;
        previous = residual;
    }
    return squares > ROUNDING * whole.yy &&
           products > RUN_DEVIATIONS * squares / sqrt((double)count);
}

static int by_force(const void *a, const void *b)
{
    return smi_compare(((const reading *)a)->force, ((const reading *)b)->force);
}

static bool was_reloaded(const reading *points, size_t count)
{
    double highest = points[0].force;
    for (size_t i = 0; i < count; i++) {
        highest = fmax(highest, points[i].force);
        if (highest - points[i].force > RELOADING * points[count - 1].force)
            return true;
    }
    return false;
}

static sm_status fit_loading(reading *points, size_t count, line *tails, double calibration,
                             sm_lift_off *out, sm_error *error)
{
    sm_lift_off fit = {.reloaded = was_reloaded(points, count)};
    smi_sort(points, count, sizeof *points, by_force);
    const hinge best = best_hinge(points, count, tails);
    if (!isfinite(best.squares))
        return SMI_FAIL(error, SM_EDATA, "the force takes too few different values for two lines");
    if (!is_break(best, tails[0]))
        return SMI_FAIL(error, SM_EDATA,
                        "one line fits the readings as well as two, so no lift-off shows; jack "
                        "further, or take more readings");
    describe_lines(best, &fit);
    if (fabs(fit.compliance_m_n[1]) <= fabs(fit.compliance_m_n[0]))
        return SMI_FAIL(error, SM_EDATA,
                        "the readings grow stiffer at %.4g kN, as when a jack beds in, and that is "
                        "no lift-off; leave out the readings below it",
                        1e-3 * fit.tension_n);
    if (!(fit.tension_n > 0.0))
        return SMI_FAIL(error, SM_EDATA, "the lines meet at a force that is not above 0");
    describe_uncertainty(best, calibration, &fit);
    fit.curved = has_runs(points, count, &fit, tails[0]);
    *out = fit;
    return SM_OK;
}

sm_status sm_lift_off_fit(const double *force_n, const double *displacement_m, size_t count,
                          double calibration, sm_lift_off *out, sm_error *error)
{
    if (!(calibration >= 0.0 && calibration < 1.0))
        return SMI_FAIL(error, SM_EINVAL,
                        "the calibration must be from 0 to below 1, such as 0.01 or 1%%, not %g",
                        calibration);
    size_t loading = 0; /* the readings up to the first of the highest force */
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(force_n[i]) < LARGEST_READING && fabs(displacement_m[i]) < LARGEST_READING))
            return SMI_FAIL(error, SM_EDATA,
                            "the force or displacement of reading %zu is beyond anything physical",
                            i + 1);
        if (i == 0 || force_n[i] > force_n[loading - 1])
            loading = i + 1;
    }
    if (loading < 2 * LEAST)
        return SMI_FAIL(error, SM_EDATA,
                        "two lines need %zu readings up to the highest force, and there are %zu",
                        2 * LEAST, loading);
    reading *points = smi_alloc(loading, sizeof *points);
    line *tails = smi_alloc(loading, sizeof *tails);
    sm_status status = points && tails ? SM_OK : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        for (size_t i = 0; i < loading; i++)
            points[i] = (reading){force_n[i], displacement_m[i]};
        status = fit_loading(points, loading, tails, calibration, out, error);
    }
    free(points);
    free(tails);
    return status;
}

sm_warnings sm_lift_off_warnings(const sm_lift_off *fit, size_t count)
{
    sm_warnings warnings = {0};
    const size_t used = fit->readings[0] + fit->readings[1];
    if (used < count)
        smi_warn(&warnings, "%zu of %zu readings follow the highest force and are left out",
                 count - used, count);
    if (fit->reloaded)
        smi_warn(&warnings, "the force falls and rises again; friction shifts the lines "
                            "between cycles, so give one loading alone");
    if (fit->curved)
        smi_warn(&warnings, "the readings curve away from the two lines, so the force is "
                            "less sure than stated; look at the plot");
    if (smi_min(fit->readings[0], fit->readings[1]) == LEAST_READINGS)
        smi_warn(&warnings,
                 "one line has only the %d readings that it must have, so the true break "
                 "may lie among them",
                 LEAST_READINGS);
    return warnings;
}
