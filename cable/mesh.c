#include "cable/mesh.h"

#include <math.h>

/* A string is a beam with this EI / T L². It moves the frequencies by 2e-12 at most. */
#define LEAST_STIFFNESS 1e-24

/* A boundary element spans this many decay lengths, and leaves exp(-20) of the layer's energy. */
#define LAYER_DECAYS 10.0

/* Joints and ends raise a mode by fewer half waves than this. */
#define SPARE_HALF_WAVES 4.0

/* A mesh has under 4 unknowns a mode and these, unless the frequency left its bracket. */
#define MOST_SPARE_UNKNOWNS 300

/* The root k of EI k⁴ + k² = m ω². */
static double wavenumber(smi_segment part, double omega)
{
    const double string = sqrt(part.mass) * omega;
    return string * sqrt(2.0 / (1.0 + hypot(1.0, 2.0 * sqrt(part.stiffness) * string)));
}

/* The frequency at which the segments together hold so many half waves. */
static double frequency_of_waves(const smi_segment *parts, size_t count, double half_waves)
{
    double low = -200.0, high = 200.0; /* Logarithms. */
    for (int step = 0; step < 50; step++) {
        const double middle = 0.5 * (low + high);
        double phase = 0.0;
        for (size_t i = 0; i < count; i++)
            phase += parts[i].length * wavenumber(parts[i], exp(middle));
        *(phase < SMI_PI * half_waves ? &low : &high) = middle;
    }
    return exp(high);
}

static void add_element(smi_mesh *grid, smi_segment part, double length, double degree)
{
    part.length = length;
    grid->elements[grid->element_count++] =
        (smi_element){.part = part, .degree = 2 + smi_index(degree, 100000)};
}

/* Lengths vary smoothly with the cable; a step of a degree changes only the converged digits. */
static void add_segment(smi_mesh *grid, smi_segment part, double omega)
{
    const double k = wavenumber(part, omega);
    const double decay = hypot(k, 1.0 / sqrt(part.stiffness));
    const double layer = 1.0 / (decay / LAYER_DECAYS + SMI_SEGMENT_ELEMENTS / part.length);
    const double middle = part.length - 2.0 * layer;
    const double layer_degree = 3.0 + (decay + 0.2 * k) * layer;
    const double tail_degree = fmin(decay * middle, 6.0);

    add_element(grid, part, layer, layer_degree);
    add_element(grid, part, middle, 3.0 + tail_degree + 0.5 * k * middle + 2.0 * cbrt(k * middle));
    add_element(grid, part, layer, layer_degree);
}

static smi_segment segment_of(const sm_cable *cable, double length_m, double mass_kg_m,
                              double stiffness_nm2)
{
    const double stiffness = (stiffness_nm2 > 0.0 ? stiffness_nm2 : cable->bending_stiffness_nm2) /
                             cable->tension_n / cable->length_m / cable->length_m;
    return (smi_segment){.length = length_m / cable->length_m,
                         .mass = mass_kg_m > 0.0 ? mass_kg_m / cable->mass_kg_m : 1.0,
                         .stiffness = stiffness < LEAST_STIFFNESS ? LEAST_STIFFNESS : stiffness};
}

static void number_unknowns(smi_mesh *grid)
{
    grid->unknowns = SMI_FIRST_SLOPE + grid->element_count + 1;
    for (size_t e = 0; e < grid->element_count; e++) {
        smi_element *item = &grid->elements[e];
        item->first_bubble = grid->unknowns;
        item->first_term = grid->terms;
        grid->unknowns += item->degree - 1;
        grid->terms += item->degree + 2;
    }
}

sm_status smi_mesh_make(const sm_cable *cable, size_t modes, smi_mesh *grid, sm_error *error)
{
    const double free_m =
        cable->length_m - cable->ends[0].socket_length_m - cable->ends[1].socket_length_m;
    smi_segment parts[SMI_MOST_SEGMENTS];
    size_t count = 0;

    *grid = (smi_mesh){0};
    for (size_t side = 0; side < 2; side++) {
        const sm_cable_end *end = &cable->ends[side];
        if (side == 1) {
            grid->closing = SMI_SEGMENT_ELEMENTS * count + 1;
            parts[count++] = segment_of(cable, free_m, 0.0, 0.0);
        }
        if (end->socket_length_m > 0.0) {
            const smi_segment socket = segment_of(cable, end->socket_length_m,
                                                  end->socket_mass_kg_m, end->socket_stiffness_nm2);
            grid->carried[side] = sqrt(socket.stiffness) > socket.length;
            parts[count++] = socket;
        }
    }
    for (size_t i = 0; i < count; i++)
        if (!(parts[i].length > 0.0) || !isfinite(parts[i].mass + parts[i].stiffness))
            return smi_unsolvable(error);

    const double omega = frequency_of_waves(parts, count, (double)modes + SPARE_HALF_WAVES);
    for (size_t i = 0; i < count; i++)
        add_segment(grid, parts[i], omega);
    number_unknowns(grid);
    if (grid->unknowns > MOST_SPARE_UNKNOWNS + 4 * modes)
        return smi_unsolvable(error);

    for (size_t side = 0; side < 2; side++) {
        const sm_cable_end *end = &cable->ends[side];
        grid->spring[side] = end->flexibility_m_n > 0.0
                                 ? cable->length_m / cable->tension_n / end->flexibility_m_n
                                 : INFINITY;
        grid->spring[SMI_FIRST_SLOPE + side * grid->element_count] =
            end->rotation_stiffness_nm / cable->tension_n / cable->length_m;
    }
    return SM_OK;
}

/* What one unknown, set to 1, gives as the slope at a node. */
static double node_slope(const smi_mesh *grid, size_t unknown, size_t node)
{
    const size_t last = grid->element_count;
    return unknown == SMI_FIRST_SLOPE + node ||
           (grid->carried[0] && unknown == SMI_FIRST_SLOPE && node <= SMI_SEGMENT_ELEMENTS) ||
           (grid->carried[1] && unknown == SMI_FIRST_SLOPE + last &&
            node + SMI_SEGMENT_ELEMENTS >= last);
}

/* The bubble of degree k is P(k) - P(k - 2), and its derivative (2k - 1) P(k - 1). */
static void add_bubble(const smi_element *item, size_t k, double size, double *slope,
                       double *curvature)
{
    slope[item->first_term + k] += size;
    slope[item->first_term + k - 2] -= size;
    curvature[item->first_term + k - 1] += size * (4.0 * (double)k - 2.0) / item->part.length;
}

static void integrate_slope(const smi_mesh *grid, double start, const double *slope, double *out)
{
    for (size_t e = 0; e < grid->element_count; e++) {
        const smi_element *item = &grid->elements[e];
        const double *from = slope + item->first_term;
        double *to = out + item->first_term;
        to[0] = start + 0.5 * item->part.length * from[0];
        for (size_t k = 0; k <= item->degree; k++) {
            const double share = from[k] * item->part.length / (4.0 * (double)k + 2.0);
            to[k + 1] += share;
            if (k > 0)
                to[k - 1] -= share;
        }
        start += item->part.length * from[0];
    }
}

void smi_mesh_expand(const smi_mesh *grid, size_t unknown, double *fields)
{
    double *slope = fields + SMI_SLOPE * grid->terms,
           *curvature = fields + SMI_CURVATURE * grid->terms;
    const double lower = unknown == 0, upper = unknown == 1;
    double reached = lower;

    for (size_t e = 0; e < grid->element_count; e++) {
        const smi_element *item = &grid->elements[e];
        const double left = node_slope(grid, unknown, e), right = node_slope(grid, unknown, e + 1);
        slope[item->first_term] = 0.5 * (left + right);
        slope[item->first_term + 1] = 0.5 * (right - left);
        curvature[item->first_term] = (right - left) / item->part.length;
        if (unknown >= item->first_bubble && unknown + 1 < item->first_bubble + item->degree)
            add_bubble(item, unknown - item->first_bubble + 2, 1.0, slope, curvature);
        reached += item->part.length * slope[item->first_term];
    }
    const smi_element *closing = &grid->elements[grid->closing];
    add_bubble(closing, 2, (reached - upper) / closing->part.length, slope, curvature);
    integrate_slope(grid, lower, slope, fields + SMI_DISPLACEMENT * grid->terms);
}

double smi_mesh_spring(const smi_mesh *grid, size_t unknown)
{
    return unknown <= SMI_FIRST_SLOPE + grid->element_count ? grid->spring[unknown] : 0.0;
}

bool smi_mesh_is_free(const smi_mesh *grid, size_t unknown)
{
    return !isinf(smi_mesh_spring(grid, unknown)) &&
           unknown != grid->elements[grid->closing].first_bubble;
}

double smi_element_norm(const smi_element *item, size_t k)
{
    return item->part.length / (2.0 * (double)k + 1.0);
}

double smi_mesh_integral(const smi_mesh *grid, const double *a, const double *b)
{
    double sum = 0.0;
    for (size_t e = 0; e < grid->element_count; e++) {
        const smi_element *item = &grid->elements[e];
        for (size_t k = 0; k < item->degree + 2; k++)
            sum += smi_element_norm(item, k) * a[item->first_term + k] * b[item->first_term + k];
    }
    return sum;
}

double smi_mesh_value(const smi_mesh *grid, const double *series, double position)
{
    size_t e = 0;
    for (; e + 1 < grid->element_count && position > grid->elements[e].part.length; e++)
        position -= grid->elements[e].part.length;

    const smi_element *item = &grid->elements[e];
    const double x = fmin(2.0 * position / item->part.length - 1.0, 1.0);
    double sum = 0.0, before = 0.0, legendre = 1.0;
    for (size_t k = 0; k < item->degree + 2; k++) {
        const double order = (double)k;
        const double next = ((2.0 * order + 1.0) * x * legendre - order * before) / (order + 1.0);
        sum += series[item->first_term + k] * legendre;
        before = legendre;
        legendre = next;
    }
    return sum;
}
