/*
 * Both curves are written in u = m g L / 2T, which is half the span over the catenary's parameter
 * H / m g. So written, nothing cancels for a taut cable or overflows for a steep one.
 */
#include <staymodal/sag.h>

#include "cable/constants.h"
#include "cable/models.h"
#include "core/base.h"

#include <gsl/gsl_math.h>
#include <math.h>

#define NOTABLE_ERROR 0.01 /* of the parabola */
/* Here a level catenary is already 15 times as long as its span. */
#define MOST_SLACKNESS 5.0
/* Below this, four terms of the series of sinh are more exact than the subtraction. */
#define SERIES_LIMIT 0.1

typedef struct {
    double length_m;
    double tension_n;
    double cosine;
    double sine;
    double slackness; /* u */
} chord;

/* sinh(z) / z - 1 */
static double sinh_excess(double z)
{
    if (fabs(z) >= SERIES_LIMIT)
        return sinh(z) / z - 1.0;
    const double square = z * z;
    return square / 6.0 * (1.0 + square / 20.0 * (1.0 + square / 42.0 * (1.0 + square / 72.0)));
}

/* The catenary's force at mid-span, over T. */
static double middle_force(const chord *line)
{
    return hypot(line->cosine, line->sine / (1.0 + sinh_excess(line->slackness)));
}

/* The vertical sag at a fraction of the span. Level, it is Eq. 8 of Pinto (2022). */
static double catenary_sag(const chord *line, double fraction)
{
    const double u = line->slackness;
    const double t = 2.0 * fraction - 1.0;
    const double even = middle_force(line) * sinh(u * fraction) * sinh(u * (1.0 - fraction)) / u;
    const double odd = 0.5 * t * (sinh_excess(u) - sinh_excess(u * t)) / (1.0 + sinh_excess(u));
    return line->length_m * (even + line->sine * odd);
}

static double parabola_sag(const chord *line, double fraction)
{
    return line->length_m * line->slackness * fraction * (1.0 - fraction);
}

/* Fills in what follows from a curve's sag, the place of its largest, and its excess length. */
static void trace(const chord *line, double (*sag)(const chord *, double), double deepest,
                  sm_sag_curve *curve)
{
    curve->vertical_m = sag(line, deepest);
    curve->normal_m = curve->vertical_m * line->cosine;
    curve->position_m = deepest * line->length_m * line->cosine;
    curve->length_m = line->length_m + curve->excess_length_m;
    for (size_t i = 0; i < SM_SAG_POINTS; i++)
        curve->profile_m[i] = sag(line, (double)i / (SM_SAG_POINTS - 1));
}

static void hang_catenary(const chord *line, sm_sag_curve *curve)
{
    const double u = line->slackness;
    const double stretch = 1.0 + sinh_excess(u);
    const double squares = sinh_excess(u) * (stretch + 1.0); /* stretch² - 1 */
    const double middle = middle_force(line);
    /* Eq. 16, less the chord. */
    curve->excess_length_m = line->length_m * gsl_pow_2(line->cosine) * squares /
                             (1.0 + hypot(line->sine, line->cosine * stretch));
    curve->lower_tension_n = line->tension_n * (middle * cosh(u) - u * line->sine);
    curve->upper_tension_n = line->tension_n * (middle * cosh(u) + u * line->sine);
    /* The sag is largest where the cable runs parallel to the chord. */
    const double shift = asinh(line->sine * squares / (stretch * (middle * stretch + 1.0)));
    trace(line, catenary_sag, 0.5 + 0.5 * shift / u, curve);
}

static void hang_parabola(const chord *line, sm_sag_curve *curve)
{
    const double across = line->slackness * line->cosine;
    /* Eq. 17: 8 d² / 3L, for the normal sag d. */
    curve->excess_length_m = line->length_m * gsl_pow_2(across) / 6.0;
    curve->lower_tension_n = line->tension_n * hypot(line->cosine, line->sine - across);
    curve->upper_tension_n = line->tension_n * hypot(line->cosine, line->sine + across);
    trace(line, parabola_sag, 0.5, curve);
}

/* Eq. 15, between the anchorages. */
static double parabola_error(const sm_sag *sag)
{
    double largest = 0.0;
    for (size_t i = 1; i + 1 < SM_SAG_POINTS; i++)
        largest =
            fmax(largest, fabs(sag->parabola.profile_m[i] / sag->catenary.profile_m[i] - 1.0));
    return largest;
}

static sm_status chord_of(const sm_cable *cable, chord *out, sm_error *error)
{
    sm_cable_mode first;
    SMI_TRY(sm_cable_mode_of(cable, 1, &first, error));
    const double tension_n = cable->tension_n > 0.0
                                 ? cable->tension_n
                                 : smi_string_tension_n(cable, cable->frequency_hz[0]);
    SMI_TRY(smi_check_positive("the cable's tension", tension_n, error));
    if (cable->axial_stiffness_n != 0.0)
        SMI_TRY(smi_check_positive("the cable's axial stiffness", cable->axial_stiffness_n, error));
    if (!(cable->inclination_rad >= 0.0 && cable->inclination_rad <= 0.5 * SMI_PI + 1e-12))
        return SMI_FAIL(error, SM_EINVAL, "the cable's inclination must be from 0 to 90 degrees");
    const double weight_n = cable->mass_kg_m * SMI_GRAVITY * cable->length_m;
    if (weight_n > 2.0 * MOST_SLACKNESS * tension_n)
        return SMI_FAIL(error, SM_EINVAL,
                        "a tension of %g N is too low for a cable that weighs %g N; is its unit, "
                        "such as kN, missing?",
                        tension_n, weight_n);
    *out =
        (chord){cable->length_m, tension_n, sin(fmax(0.5 * SMI_PI - cable->inclination_rad, 0.0)),
                sin(cable->inclination_rad), 0.5 * weight_n / tension_n};
    return SM_OK;
}

sm_status sm_sag_solve(const sm_cable *cable, sm_sag *out, sm_error *error)
{
    chord line;
    SMI_TRY(chord_of(cable, &line, error));
    *out = (sm_sag){.tension_n = line.tension_n,
                    .horizontal_force_n = line.tension_n * line.cosine,
                    .span_m = line.length_m * line.cosine,
                    .rise_m = line.length_m * line.sine};
    hang_catenary(&line, &out->catenary);
    hang_parabola(&line, &out->parabola);
    out->parabola_error = parabola_error(out);

    /* Ernst: 1 / (1 + (m g span)² EA / 12 T³). */
    const double stiffness_n = cable->axial_stiffness_n > 0.0 ? cable->axial_stiffness_n : NAN;
    out->ernst_ratio = 1.0 / (1.0 + gsl_pow_2(line.slackness * line.cosine) * stiffness_n /
                                        (3.0 * line.tension_n));
    out->ernst_stiffness_n = out->ernst_ratio * stiffness_n;
    sm_cable tensioned = *cable;
    tensioned.tension_n = line.tension_n;
    out->sag_parameter = sm_cable_sag_parameter(&tensioned);
    return SM_OK;
}

sm_warnings sm_sag_warnings(const sm_sag *sag)
{
    sm_warnings warnings = {0};
    if (sag->span_m == 0.0)
        smi_warn(&warnings, "a vertical cable hangs straight: its vertical sag is only the "
                            "limit for ever steeper chords");
    else if (sag->parabola_error > NOTABLE_ERROR)
        smi_warn(&warnings,
                 "the parabola is up to %.3g %% off the catenary; its length, Ernst's "
                 "modulus and λ² assume a shallow sag",
                 100.0 * sag->parabola_error);
    return warnings;
}
