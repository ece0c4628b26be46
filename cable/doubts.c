/* What a user must be told of an estimate of the tension. */
#include "cable/inverse.h"

#include "cable/models.h"

#include <gsl/gsl_math.h>
#include <math.h>

#define POOR_FIT 0.01
#define STEEL_PA 165e9 /* of locked coil, as at Lužec */
#define STEEL_KG_M3 7850.0
#define STAY_STRESS_PA 900e6 /* stays are held to about 45 % of 1860 MPa, so more is suspect */
#define NOTABLE 0.01         /* a share of the tension */

static void warn_of_fit(const smi_inverse *problem, const smi_solution *solution, sm_tension *out)
{
    const smi_model *model = smi_model_of(problem->options.model.model);
    const double stiffness = out->cable.bending_stiffness_nm2;
    if (stiffness < 0.0)
        smi_warn(&out->warnings, "the fitted EI is negative, %.4g kN·m²: the model %s does not fit",
                 1e-3 * stiffness, model->name);
    else if (model->unknowns > 1 && stiffness < 2.0 * out->stiffness_std_nm2)
        smi_warn(&out->warnings, "these frequencies cannot tell EI from 0");
    if (solution->length_freedom > 0.5)
        smi_warn(&out->warnings, "these frequencies cannot tell the length from the tension; its "
                                 "bounds set the uncertainty");
    if (solution->at_bound)
        smi_warn(&out->warnings, "the fitted length or EI lies at one of its bounds");
    if (!(out->misfit <= POOR_FIT))
        smi_warn(&out->warnings,
                 "the model %s misses the frequencies by %.2g %% RMS; check their orders, or leave "
                 "out the modes that stray",
                 model->name, 100.0 * out->misfit);
    for (size_t i = 0; i < SMI_RIVALS && solution->rival_n[i] > 0.0; i++)
        smi_warn(&out->warnings,
                 "with this sag %.4g kN fits as well; another mode, or a rough tension, decides",
                 1e-3 * solution->rival_n[i]);
}

/* What is not known of the cable may matter all the same, if it is of steel. */
static void warn_of_unknowns(const smi_inverse *problem, sm_tension *out)
{
    const sm_mode_series *series = &problem->series;
    sm_cable steel = out->cable;
    const double area_m2 = steel.mass_kg_m / STEEL_KG_M3;
    steel.axial_stiffness_n = STEEL_PA * area_m2;
    steel.bending_stiffness_nm2 = STEEL_PA * gsl_pow_2(area_m2) / (4.0 * SMI_PI);
    if (out->cable.axial_stiffness_n == 0.0 && series->order[0] == 1 &&
        smi_sag_effect(&steel, &problem->options.model) > NOTABLE * (double)series->count)
        smi_warn(&out->warnings,
                 "sag may raise mode 1 (λ² is about %.2g for steel at this inclination); give the "
                 "axial stiffness, or leave that mode out",
                 sm_cable_sag_parameter(&steel));
    /* Three modes would show it. */
    const double bending = smi_bending_effect(&steel, series->order[series->count - 1]);
    if (out->cable.bending_stiffness_nm2 == 0.0 && series->count < 3 && bending > 5.0 * NOTABLE)
        smi_warn(&out->warnings,
                 "bending may lower the force, by about %.0f %% for a clamped steel bar; give the "
                 "bending stiffness, or three modes",
                 100.0 * fmin(bending, 1.0));
}

void smi_warn_of_estimate(const smi_inverse *problem, const smi_solution *solution, sm_tension *out)
{
    warn_of_fit(problem, solution, out);
    warn_of_unknowns(problem, out);
}

sm_warnings smi_tension_warnings(const sm_cable *cable, const sm_tension *tension, double rival_hz,
                                 const char *where)
{
    sm_warnings warnings = {0};
    if (rival_hz > 0.0)
        smi_warn(
            &warnings,
            "the orders are not sure: a series from %.4g Hz fits nearly as well; give --orders%s%s",
            rival_hz, where, cable->tension_n > 0.0 ? "" : ", or a rough --tension");
    /* The even modes alone look like a whole series under four times the force. */
    const double stress_pa = tension->cable.tension_n * STEEL_KG_M3 / tension->cable.mass_kg_m;
    if (!(cable->tension_n > 0.0) && stress_pa > STAY_STRESS_PA)
        smi_warn(&warnings,
                 "this force is %.0f MPa or more in steel, above what stays carry; if these are "
                 "modes 2, 4, 6 and so on, it is a quarter of that: check the orders, or give a "
                 "rough --tension",
                 1e-6 * stress_pa);
    smi_warn_all(&warnings, &tension->warnings);
    return warnings;
}

sm_warnings sm_tension_warnings(const sm_cable *cable, const sm_tension *tension, double rival_hz)
{
    return smi_tension_warnings(cable, tension, rival_hz, "");
}
