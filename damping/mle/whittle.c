/*
 * The lines of a transform are nearly independent and Gaussian, so a periodogram P with the
 * expectation E costs Σ ln E + P / E (Whittle 1953). E is that of the finite record, leakage and
 * all (Sykulski et al. 2019). For a correlation R exp(λτ) it is 2 Re(R h), where
 *
 *     h = ∫ (1 - τ) exp(-zτ) dτ from 0 to 1 = 1/z - (1 - exp(-z)) / z²,
 *     z = σT + 2πi (line - centre).
 *
 * exp(-z) is the same at every whole line, so a line takes a division and no transform.
 */
#include "damping/mle/whittle.h"

#include "numeric/matrix.h"

#include <math.h>
#include <string.h>

/* Of the distance to the nearest pole. A bin's mean is then within 0.4 % of its middle's value. */
#define BIN_WIDTH 0.12
#define FEWEST_BINS 32.0
#define LEAST_DECAY_TIMES 1e-4 /* h keeps eight digits */
/*
 * Skews and a negative background may take E down to this share of the rest. With no such limit a
 * mix of channels that cancels at one line would have a likelihood without bound.
 */
#define DEEPEST_DIP 0.1
#define SECOND_START 4.0 /* decay times */
#define MOST_STEPS 150
#define MOST_REBINNINGS 4
#define CONVERGED 2e-4 /* in cost: 0.02 standard deviations */
#define MOST_PROFILE_STEPS 12

/* The unknowns. LEVEL is ln(variance × (1 + σT)): the skirts fix it whatever the damping. */
enum {
    NOISE,
    SLOPE,
    FIRST_POLE
};
enum {
    CENTRE,
    LOG_DECAY,
    LEVEL,
    SKEW,
    PER_POLE
};
#define MOST_UNKNOWNS (FIRST_POLE + PER_POLE * SMI_MOST_POLES)
#define NONE_HELD MOST_UNKNOWNS

/* A model with each pole's exp(-z). */
typedef struct {
    const smi_whittle *model;
    double complex remains[SMI_MOST_POLES];
    double middle;
} evaluator;

static evaluator prepare(const smi_whittle *model, size_t lines)
{
    evaluator ready = {.model = model, .middle = 0.5 * (double)(lines - 1)};
    for (size_t m = 0; m < model->count; m++) {
        const smi_pole pole = model->poles[m];
        ready.remains[m] = cexp(CMPLX(-pole.decay_times, SMI_TWO_PI * fmod(pole.centre, 1.0)));
    }
    return ready;
}

/* E at a line, and its derivatives unless NULL. Where it dips too deep, minus the least allowed. */
static inline double expect(const evaluator *ready, double line, double *gradient)
{
    const smi_whittle *model = ready->model;
    const double across = line / ready->middle - 1.0;
    double sum = model->noise + model->slope * across;
    double even = model->noise > 0.0 ? model->noise : 0.0;
    if (gradient) {
        gradient[NOISE] = 1.0;
        gradient[SLOPE] = across;
    }
    for (size_t m = 0; m < model->count; m++) {
        const smi_pole pole = model->poles[m];
        const double a = pole.decay_times;
        const double b = SMI_TWO_PI * (line - pole.centre);
        const double complex inverse = CMPLX(a, -b) * (1.0 / (a * a + b * b));
        const double complex leak = (1.0 - ready->remains[m]) * inverse;
        const double complex h = inverse * (1.0 - leak);
        const double complex residue = CMPLX(2.0 * pole.variance, 2.0 * pole.skew);
        sum += creal(residue * h);
        even += creal(residue) * creal(h);
        if (!gradient)
            continue;
        const double complex by_z =
            residue * inverse * inverse * (2.0 * leak - 1.0 - ready->remains[m]);
        double *own = gradient + FIRST_POLE + PER_POLE * m;
        own[CENTRE] = SMI_TWO_PI * cimag(by_z);
        own[LEVEL] = 2.0 * pole.variance * creal(h);
        own[LOG_DECAY] = a * (creal(by_z) - own[LEVEL] / (1.0 + a));
        own[SKEW] = -2.0 * cimag(h);
    }
    return sum > DEEPEST_DIP * even ? sum : -DEEPEST_DIP * even;
}

void smi_whittle_expect(const smi_whittle *model, size_t lines, double *out)
{
    const evaluator ready = prepare(model, lines);
    for (size_t k = 0; k < lines; k++)
        out[k] = fabs(expect(&ready, (double)k, NULL));
}

void smi_pole_expect(smi_pole pole, size_t lines, double *out)
{
    pole.skew = 0.0;
    smi_whittle_expect(&(smi_whittle){.poles = {pole}, .count = 1}, lines, out);
}

double smi_whittle_background(const smi_whittle *model, size_t lines, double line)
{
    return model->noise + model->slope * (2.0 * line / (double)(lines - 1) - 1.0);
}

void smi_whittle_bin(const smi_whittle *model, smi_periodogram data, smi_line_bins *out)
{
    out->count = 0;
    out->lines = data.lines;
    for (size_t first = 0; first < data.lines;) {
        double width = (double)data.lines / FEWEST_BINS;
        for (size_t m = 0; m < model->count; m++)
            width = fmin(width, BIN_WIDTH * hypot((double)first - model->poles[m].centre,
                                                  smi_pole_width(model->poles[m])));
        const size_t left = data.lines - first;
        /* The end lines stand alone, so that the model is held above 0 right up to them. */
        const size_t count = out->count + 1 == SMI_MOST_BINS ? left
                             : first == 0                    ? 1
                                          : smi_max(smi_index(width, left - 1), 1);
        double sum = 0.0;
        for (size_t k = first; k < first + count; k++)
            sum += data.power[k];
        out->items[out->count++] = (smi_line_bin){(double)first + 0.5 * (double)(count - 1),
                                                  (double)count, sum / (double)count};
        first += count;
    }
}

static double cost_of_bins(const smi_whittle *model, const smi_line_bins *bins)
{
    const evaluator ready = prepare(model, bins->lines);
    double cost = 0.0;
    for (const smi_line_bin *bin = bins->items; bin < bins->items + bins->count; bin++) {
        const double expected = expect(&ready, bin->line, NULL);
        if (!(expected > 0.0))
            return HUGE_VAL;
        cost += bin->count * (log(expected) + bin->power / expected);
    }
    return cost;
}

/* Unlike that of bins, this can be compared between models. */
static double cost_of_lines(const smi_whittle *model, smi_periodogram data)
{
    const evaluator ready = prepare(model, data.lines);
    double cost = 0.0;
    for (size_t k = 0; k < data.lines; k++) {
        const double expected = fabs(expect(&ready, (double)k, NULL));
        if (!(expected > 0.0))
            return HUGE_VAL;
        cost += log(expected) + data.power[k] / expected;
    }
    return cost;
}

/* The score and Fisher's information, the latter in its lower triangle. */
typedef struct {
    size_t size;
    double score[MOST_UNKNOWNS];
    double information[MOST_UNKNOWNS][MOST_UNKNOWNS];
} equations;

static void set_up(const smi_whittle *model, const smi_line_bins *bins, size_t held, equations *out)
{
    const evaluator ready = prepare(model, bins->lines);
    *out = (equations){.size = FIRST_POLE + PER_POLE * model->count};
    for (const smi_line_bin *bin = bins->items; bin < bins->items + bins->count; bin++) {
        double gradient[MOST_UNKNOWNS + 1] = {0};
        const double inverse = 1.0 / expect(&ready, bin->line, gradient);
        gradient[held] = 0.0;
        for (size_t m = 1; !model->correlated && m < model->count; m++)
            gradient[FIRST_POLE + PER_POLE * m + SKEW] = 0.0;
        for (size_t i = 0; i < out->size; i++) {
            const double weighted = bin->count * gradient[i] * inverse;
            out->score[i] += weighted * (bin->power * inverse - 1.0);
            for (size_t j = 0; j <= i; j++)
                out->information[i][j] += weighted * inverse * gradient[j];
        }
    }
}

/*
 * The Levenberg-Marquardt step: (I + λ diag I) step = score, with I Fisher's information. Returns
 * the fall in cost that it promises, or NaN.
 */
static double solve(const equations *system, double lambda, double *step)
{
    const size_t size = system->size;
    double complex matrix[MOST_UNKNOWNS * MOST_UNKNOWNS];
    double complex vector[MOST_UNKNOWNS];
    double scale[MOST_UNKNOWNS];
    for (size_t i = 0; i < size; i++) {
        /* A tone says nothing of ln σT, whose step would then swamp the others. */
        const bool is_log = i >= FIRST_POLE && (i - FIRST_POLE) % PER_POLE == LOG_DECAY;
        const double diagonal = system->information[i][i] + (is_log ? 0.05 : 0.0);
        scale[i] = diagonal > 0.0 ? 1.0 / sqrt(diagonal) : 0.0;
        vector[i] = system->score[i] * scale[i];
        for (size_t j = 0; j < i; j++)
            matrix[i * size + j] = matrix[j * size + i] =
                system->information[i][j] * scale[i] * scale[j];
        matrix[i * size + i] = 1.0 + lambda;
    }
    if (!smi_solve(size, matrix, vector))
        return NAN;
    double promise = 0.0;
    for (size_t i = 0; i < size; i++) {
        step[i] = creal(vector[i]) * scale[i];
        promise += 0.5 * step[i] * system->score[i];
    }
    return promise;
}

/* The model after as much of a step as moves no pole by more than its width, or a factor of e. */
static smi_whittle moved(smi_whittle model, const double *step, size_t lines)
{
    double excess = 1.0;
    for (size_t m = 0; m < model.count; m++) {
        const double *own = step + FIRST_POLE + PER_POLE * m;
        excess = fmax(excess, fabs(own[CENTRE]) / (2.0 * smi_pole_width(model.poles[m]) + 0.5));
        excess = fmax(excess, fmax(fabs(own[LOG_DECAY]), fabs(own[LEVEL])));
    }
    model.noise += step[NOISE] / excess;
    model.slope += step[SLOPE] / excess;
    for (size_t m = 0; m < model.count; m++) {
        const double *own = step + FIRST_POLE + PER_POLE * m;
        smi_pole *pole = &model.poles[m];
        const double level = pole->variance * (1.0 + pole->decay_times) * exp(own[LEVEL] / excess);
        pole->centre = fmin(fmax(pole->centre + own[CENTRE] / excess, 0.0), (double)(lines - 1));
        pole->decay_times =
            fmin(fmax(pole->decay_times * exp(own[LOG_DECAY] / excess), LEAST_DECAY_TIMES),
                 SMI_TWO_PI * (double)lines);
        pole->variance = level / (1.0 + pole->decay_times);
        pole->skew += own[SKEW] / excess;
    }
    return model;
}

/* Fisher's scoring, with one unknown held or NONE_HELD. Returns the cost of the bins. */
static double descend(smi_whittle *model, const smi_line_bins *bins, size_t held)
{
    double cost = cost_of_bins(model, bins);
    if (!isfinite(cost)) {
        model->noise = fabs(model->noise);
        model->slope = 0.0;
        for (size_t m = 0; m < model->count; m++)
            model->poles[m].skew = 0.0;
        cost = cost_of_bins(model, bins);
    }
    double lambda = 1e-4;
    bool fresh = true;
    equations system;
    for (int i = 0; i < MOST_STEPS && isfinite(cost); i++) {
        double step[MOST_UNKNOWNS] = {0};
        if (fresh)
            set_up(model, bins, held, &system);
        if (!(solve(&system, lambda, step) > CONVERGED))
            break;
        const smi_whittle trial = moved(*model, step, bins->lines);
        const double trial_cost = cost_of_bins(&trial, bins);
        fresh = trial_cost < cost;
        lambda = fresh ? fmax(0.2 * lambda, 1e-6) : fmax(8.0 * lambda, 1e-2);
        if (fresh) {
            *model = trial;
            cost = trial_cost;
        }
    }
    return cost;
}

static bool needs_new_bins(const smi_whittle *before, const smi_whittle *after)
{
    for (size_t m = 0; m < after->count; m++) {
        const double width = smi_pole_width(after->poles[m]) + 1.0;
        if (fabs(after->poles[m].centre - before->poles[m].centre) > width ||
            smi_pole_width(before->poles[m]) > 1.5 * width)
            return true;
    }
    return false;
}

static void fit_from_here(smi_whittle *model, smi_periodogram data)
{
    smi_line_bins bins;
    for (int round = 0; round < MOST_REBINNINGS; round++) {
        const smi_whittle before = *model;
        smi_whittle_bin(model, data, &bins);
        descend(model, &bins, NONE_HELD);
        if (!needs_new_bins(&before, model))
            break;
    }
    model->cost = cost_of_lines(model, data);
}

/* The cost is flat in ln σT as that sinks, so a pole that ends there gets a second start. */
void smi_whittle_fit(smi_whittle *model, smi_periodogram data)
{
    fit_from_here(model, data);
    for (size_t m = 0; m < model->count; m++) {
        if (model->poles[m].decay_times >= 1.0)
            continue;
        smi_whittle again = *model;
        again.poles[m].decay_times = SECOND_START;
        again.poles[m].variance /= SECOND_START;
        fit_from_here(&again, data);
        if (again.cost < model->cost)
            *model = again;
    }
}

/*
 * One end of the interval. The root of the rise in cost is nearly straight in √(σT), whose standard
 * deviation is 1/2 at the Cramér-Rao bound, so secants find it in a few steps.
 */
static double profile_end(const smi_whittle *best, double least, size_t index,
                          const smi_line_bins *bins, double rise, double side)
{
    const double root = sqrt(best->poles[index].decay_times);
    const double room =
        side < 0.0 ? root - sqrt(LEAST_DECAY_TIMES) : sqrt(SMI_TWO_PI * (double)bins->lines) - root;
    double inner[2] = {0.0, 0.0}; /* a distance, and the share of the way that it reaches */
    double outer[2] = {NAN, NAN};
    double distance = fmin(sqrt(0.5 * rise), room);
    smi_whittle inside = *best;
    for (int i = 0; i < MOST_PROFILE_STEPS; i++) {
        smi_whittle model = inside;
        smi_pole *pole = &model.poles[index];
        const double decay_times = (root + side * distance) * (root + side * distance);
        pole->variance *= (1.0 + pole->decay_times) / (1.0 + decay_times);
        pole->decay_times = decay_times;
        const double cost = descend(&model, bins, FIRST_POLE + PER_POLE * index + LOG_DECAY);
        const double reached = fmin(sqrt(fmax(cost - least, 0.0) / rise), 4.0);
        if (reached < 1.0 && distance >= room)
            return side < 0.0 ? 0.0 : HUGE_VAL;
        if (reached < 1.0)
            inside = model;
        memcpy(reached < 1.0 ? inner : outer, (double[]){distance, reached}, sizeof inner);
        distance = isnan(outer[0]) ? fmin(distance / fmax(reached, 0.3), room)
                                   : inner[0] + (outer[0] - inner[0]) * (1.0 - inner[1]) /
                                                    (outer[1] - inner[1]);
        if (fabs(reached - 1.0) < 0.01)
            break;
    }
    return (root + side * distance) * (root + side * distance);
}

void smi_whittle_profile(const smi_whittle *model, size_t pole, smi_periodogram data, double rise,
                         double out[2])
{
    smi_line_bins bins;
    smi_whittle_bin(model, data, &bins);
    smi_whittle best = *model;
    const double least = descend(&best, &bins, NONE_HELD);
    out[0] = profile_end(&best, least, pole, &bins, rise, -1.0);
    out[1] = profile_end(&best, least, pole, &bins, rise, 1.0);
}
