/* The panels of figures.h that show one mode's spectrum and shape. */
#include "cli/figures.h"

#include "core/record.h"

#include <math.h>
#include <stdlib.h>

#define WIDTHS_SHOWN 25.0 /* half-power half-widths, to each side of a peak */
#define KEY_ROOM 0.3      /* of the axis */

void cli_draw_spectrum_fit(const sm_record *record, const sm_mode *mode, const char *title,
                           smi_figure *figure)
{
    const sm_spectrum_fit *fit = &mode->spectrum;
    const double step_hz = 1.0 / smi_record_duration_s(record);
    const double reach_hz = WIDTHS_SHOWN * fmax(mode->damping_ratio * mode->frequency_hz, step_hz);
    char label[CLI_LABEL_SIZE];
    cli_density_label(record, SM_OTHER_QUANTITY, "PSD", label);
    smi_panel panel = {
        .title = title,
        .x_label = "Frequency [Hz]",
        .y_label = label,
        .logarithmic = true,
        .x_range = {fmax(mode->frequency_hz - reach_hz, fit->frequency_hz[0]),
                    fmin(mode->frequency_hz + reach_hz, fit->frequency_hz[fit->count - 1])}};
    double lowest = HUGE_VAL;
    double highest = 0.0;
    for (size_t i = 0; i < fit->count; i++)
        if (fabs(fit->frequency_hz[i] - mode->frequency_hz) <= reach_hz) {
            lowest = fmin(lowest, 0.1 * fit->fitted[i]);
            highest = fmax(highest, fmax(fit->fitted[i], fit->measured[i]));
        }
    if (lowest > 0.0 && highest > lowest) {
        panel.y_range[0] = lowest;
        panel.y_range[1] = highest * pow(highest / lowest, KEY_ROOM);
    }
    smi_figure_panel(figure, &panel);
    smi_figure_curve(figure,
                     &(smi_curve){fit->drift > 0.0 ? "Without drift" : "Measured", SMI_DOTS,
                                  SMI_BLUE, fit->count, fit->measured, .x = fit->frequency_hz});
    smi_figure_curve(figure, &(smi_curve){"Fit", SMI_LINE, SMI_RED, fit->count, fit->fitted,
                                          .x = fit->frequency_hz});
}

sm_status cli_draw_shape(const sm_mode *mode, size_t channels, const char *title,
                         smi_figure *figure, sm_error *error)
{
    double *values = smi_alloc(channels, sizeof *values);
    SMI_NEED(values, error);
    smi_figure_panel(figure, &(smi_panel){.title = title,
                                          .x_label = "Channel",
                                          .y_label = "Shape [-]",
                                          .whole_x = true,
                                          .x_range = {0.5, (double)channels + 0.5},
                                          .y_range = {-1.2, 1.7}});
    for (size_t part = 0; part < 2; part++) {
        for (size_t c = 0; c < channels; c++)
            values[c] = mode->shape[2 * c + part];
        smi_curve curve = {NULL, SMI_THIN_LINE, (int)part, channels, values, 1.0, NULL, 1.0, 1.0};
        smi_figure_curve(figure, &curve);
        curve.label = part ? "Imaginary" : "Real";
        curve.stroke = SMI_LARGE_DOTS;
        smi_figure_curve(figure, &curve);
    }
    free(values);
    return SM_OK;
}
