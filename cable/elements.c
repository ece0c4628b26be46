/*
 * Ritz's method on a few elements of high degree, in units of the cable's length, mass and tension.
 *
 * The unknown is the slope, a continuous polynomial on each element. Unlike the displacement, it
 * keeps the stiffness matrix well conditioned when the elements' lengths differ by many orders.
 * Fields are held as Legendre series, so that every integral is a weighted sum of coefficients.
 */
#include "cable/elements.h"

#include "cable/constants.h"
#include "core/base.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* Two sockets and the free length, each with a boundary layer at either end of a middle element. */
#define MOST_SEGMENTS 3
#define SEGMENT_ELEMENTS 3
#define MOST_ELEMENTS (MOST_SEGMENTS * SEGMENT_ELEMENTS)

/* A string is a beam with this EI / T L². It moves the frequencies by 2e-12 at most. */
#define LEAST_STIFFNESS 1e-24

/* A boundary element spans this many decay lengths, and leaves exp(-20) of the layer's energy. */
#define LAYER_DECAYS 10.0

/* Joints and ends raise a mode by fewer half waves than this. */
#define SPARE_HALF_WAVES 4.0

/* A mesh has under 4 unknowns a mode and these, unless the frequency left its bracket. */
#define MOST_SPARE_UNKNOWNS 300

/* A pivot or an eigenvalue below this share of its scale is left with too few digits. */
#define LEAST_SHARE 1e-13

/* The first unknowns are the displacements of the two ends. The slopes at the nodes follow. */
#define FIRST_SLOPE 2

typedef struct {
    double length, mass, stiffness;
} segment;

typedef struct {
    segment part;
    size_t degree;       /* Of the slope. */
    size_t first_bubble; /* Among the unknowns; there are degree - 1. */
    size_t first_term;   /* In a field; there are degree + 2. */
} element;

typedef struct {
    element elements[MOST_ELEMENTS];
    size_t element_count;
    size_t closing;  /* The element whose first bubble brings the displacement to the upper end. */
    bool carried[2]; /* The slopes in this socket count from the pin's, which turns it rigidly. */
    size_t unknowns;
    size_t terms;
    double spring[FIRST_SLOPE + MOST_ELEMENTS + 1]; /* To the ground. INFINITY holds it at 0. */
} mesh;

typedef enum {
    DISPLACEMENT,
    SLOPE,
    CURVATURE,
    FIELDS
} field;

/* The basis has, for each free unknown in turn, its three fields. */
typedef struct {
    size_t size;
    double *basis, *stiffness, *mass, *values, *scratch;
    double *diagonal; /* Of the stiffness, before it is factored. */
} system_matrices;

static sm_status unsolvable(sm_error *error)
{
    return SMI_FAIL(error, SM_ENUMERIC,
                    "the cable's lengths, masses and stiffnesses are too far apart to find its "
                    "modes; check their units");
}

/* The root k of EI k⁴ + k² = m ω². */
static double wavenumber(segment part, double omega)
{
    const double string = sqrt(part.mass) * omega;
    return string * sqrt(2.0 / (1.0 + hypot(1.0, 2.0 * sqrt(part.stiffness) * string)));
}

/* The frequency at which the segments together hold so many half waves. */
static double frequency_of_waves(const segment *parts, size_t count, double half_waves)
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

static void add_element(mesh *grid, segment part, double length, double degree)
{
    part.length = length;
    grid->elements[grid->element_count++] =
        (element){.part = part, .degree = 2 + smi_index(degree, 100000)};
}

/* Lengths vary smoothly with the cable; a step of a degree changes only the converged digits. */
static void add_segment(mesh *grid, segment part, double omega)
{
    const double k = wavenumber(part, omega);
    const double decay = hypot(k, 1.0 / sqrt(part.stiffness));
    const double layer = 1.0 / (decay / LAYER_DECAYS + SEGMENT_ELEMENTS / part.length);
    const double middle = part.length - 2.0 * layer;
    const double layer_degree = 3.0 + (decay + 0.2 * k) * layer;
    const double tail_degree = fmin(decay * middle, 6.0);

    add_element(grid, part, layer, layer_degree);
    add_element(grid, part, middle, 3.0 + tail_degree + 0.5 * k * middle + 2.0 * cbrt(k * middle));
    add_element(grid, part, layer, layer_degree);
}

static segment segment_of(const sm_cable *cable, double length_m, double mass_kg_m,
                          double stiffness_nm2)
{
    const double stiffness = (stiffness_nm2 > 0.0 ? stiffness_nm2 : cable->bending_stiffness_nm2) /
                             cable->tension_n / cable->length_m / cable->length_m;
    return (segment){.length = length_m / cable->length_m,
                     .mass = mass_kg_m > 0.0 ? mass_kg_m / cable->mass_kg_m : 1.0,
                     .stiffness = stiffness < LEAST_STIFFNESS ? LEAST_STIFFNESS : stiffness};
}

static void number_unknowns(mesh *grid)
{
    grid->unknowns = FIRST_SLOPE + grid->element_count + 1;
    for (size_t e = 0; e < grid->element_count; e++) {
        element *item = &grid->elements[e];
        item->first_bubble = grid->unknowns;
        item->first_term = grid->terms;
        grid->unknowns += item->degree - 1;
        grid->terms += item->degree + 2;
    }
}

static sm_status make_mesh(const sm_cable *cable, size_t modes, mesh *grid, sm_error *error)
{
    const double free_m =
        cable->length_m - cable->ends[0].socket_length_m - cable->ends[1].socket_length_m;
    segment parts[MOST_SEGMENTS];
    size_t count = 0;

    *grid = (mesh){0};
    for (size_t side = 0; side < 2; side++) {
        const sm_cable_end *end = &cable->ends[side];
        if (side == 1) {
            grid->closing = SEGMENT_ELEMENTS * count + 1;
            parts[count++] = segment_of(cable, free_m, 0.0, 0.0);
        }
        if (end->socket_length_m > 0.0) {
            const segment socket = segment_of(cable, end->socket_length_m, end->socket_mass_kg_m,
                                              end->socket_stiffness_nm2);
            grid->carried[side] = sqrt(socket.stiffness) > socket.length;
            parts[count++] = socket;
        }
    }
    for (size_t i = 0; i < count; i++)
        if (!(parts[i].length > 0.0) || !isfinite(parts[i].mass + parts[i].stiffness))
            return unsolvable(error);

    const double omega = frequency_of_waves(parts, count, (double)modes + SPARE_HALF_WAVES);
    for (size_t i = 0; i < count; i++)
        add_segment(grid, parts[i], omega);
    number_unknowns(grid);
    if (grid->unknowns > MOST_SPARE_UNKNOWNS + 4 * modes)
        return unsolvable(error);

    for (size_t side = 0; side < 2; side++) {
        const sm_cable_end *end = &cable->ends[side];
        grid->spring[side] = end->flexibility_m_n > 0.0
                                 ? cable->length_m / cable->tension_n / end->flexibility_m_n
                                 : INFINITY;
        grid->spring[FIRST_SLOPE + side * grid->element_count] =
            end->rotation_stiffness_nm / cable->tension_n / cable->length_m;
    }
    return SM_OK;
}

/* What one unknown, set to 1, gives as the slope at a node. */
static double node_slope(const mesh *grid, size_t unknown, size_t node)
{
    const size_t last = grid->element_count;
    return unknown == FIRST_SLOPE + node ||
           (grid->carried[0] && unknown == FIRST_SLOPE && node <= SEGMENT_ELEMENTS) ||
           (grid->carried[1] && unknown == FIRST_SLOPE + last && node + SEGMENT_ELEMENTS >= last);
}

/* The bubble of degree k is P(k) - P(k - 2), and its derivative (2k - 1) P(k - 1). */
static void add_bubble(const element *item, size_t k, double size, double *slope, double *curvature)
{
    slope[item->first_term + k] += size;
    slope[item->first_term + k - 2] -= size;
    curvature[item->first_term + k - 1] += size * (4.0 * (double)k - 2.0) / item->part.length;
}

static void integrate_slope(const mesh *grid, double start, const double *slope, double *out)
{
    for (size_t e = 0; e < grid->element_count; e++) {
        const element *item = &grid->elements[e];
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

/* The three fields of one unknown, into zeroed memory. */
static void expand(const mesh *grid, size_t unknown, double *fields)
{
    double *slope = fields + SLOPE * grid->terms, *curvature = fields + CURVATURE * grid->terms;
    const double lower = unknown == 0, upper = unknown == 1;
    double reached = lower;

    for (size_t e = 0; e < grid->element_count; e++) {
        const element *item = &grid->elements[e];
        const double left = node_slope(grid, unknown, e), right = node_slope(grid, unknown, e + 1);
        slope[item->first_term] = 0.5 * (left + right);
        slope[item->first_term + 1] = 0.5 * (right - left);
        curvature[item->first_term] = (right - left) / item->part.length;
        if (unknown >= item->first_bubble && unknown + 1 < item->first_bubble + item->degree)
            add_bubble(item, unknown - item->first_bubble + 2, 1.0, slope, curvature);
        reached += item->part.length * slope[item->first_term];
    }
    const element *closing = &grid->elements[grid->closing];
    add_bubble(closing, 2, (reached - upper) / closing->part.length, slope, curvature);
    integrate_slope(grid, lower, slope, fields + DISPLACEMENT * grid->terms);
}

static double spring_of(const mesh *grid, size_t unknown)
{
    return unknown <= FIRST_SLOPE + grid->element_count ? grid->spring[unknown] : 0.0;
}

static bool is_free(const mesh *grid, size_t unknown)
{
    return !isinf(spring_of(grid, unknown)) &&
           unknown != grid->elements[grid->closing].first_bubble;
}

static const double *field_of(const mesh *grid, const system_matrices *system, size_t index,
                              field which)
{
    return system->basis + (index * FIELDS + which) * grid->terms;
}

/* The integral of the square of the Legendre polynomial of degree k over an element. */
static double norm_of(const element *item, size_t k)
{
    return item->part.length / (2.0 * (double)k + 1.0);
}

/* Adds weight × v vᵀ to the lower triangle. Most v are nearly all 0. */
static void add_square(size_t n, double weight, const double *v, double *matrix)
{
    for (size_t j = 0; j < n; j++)
        if (v[j] != 0.0)
            for (size_t i = j; i < n; i++)
                matrix[j * n + i] += weight * v[j] * v[i];
}

static void add_energy(const mesh *grid, system_matrices *system, field which, double *matrix)
{
    for (size_t e = 0; e < grid->element_count; e++) {
        const element *item = &grid->elements[e];
        const double density[FIELDS] = {item->part.mass, 1.0, item->part.stiffness};
        for (size_t k = 0; k < item->degree + 2; k++) {
            for (size_t i = 0; i < system->size; i++)
                system->scratch[i] = field_of(grid, system, i, which)[item->first_term + k];
            add_square(system->size, density[which] * norm_of(item, k), system->scratch, matrix);
        }
    }
}

static void assemble(const mesh *grid, system_matrices *system)
{
    for (size_t unknown = 0, i = 0; unknown < grid->unknowns; unknown++) {
        if (!is_free(grid, unknown))
            continue;
        expand(grid, unknown, system->basis + i * FIELDS * grid->terms);
        system->stiffness[i * system->size + i] = spring_of(grid, unknown);
        i++;
    }
    add_energy(grid, system, DISPLACEMENT, system->mass);
    add_energy(grid, system, SLOPE, system->stiffness);
    add_energy(grid, system, CURVATURE, system->stiffness);
}

/* One field of the deflection whose unknowns are given. */
static void combine(const mesh *grid, const system_matrices *system, const double *unknowns,
                    field which, double *out)
{
    for (size_t t = 0; t < grid->terms; t++) {
        out[t] = 0.0;
        for (size_t i = 0; i < system->size; i++)
            out[t] += unknowns[i] * field_of(grid, system, i, which)[t];
    }
}

static double integral_of_product(const mesh *grid, const double *a, const double *b)
{
    double sum = 0.0;
    for (size_t e = 0; e < grid->element_count; e++) {
        const element *item = &grid->elements[e];
        for (size_t k = 0; k < item->degree + 2; k++)
            sum += norm_of(item, k) * a[item->first_term + k] * b[item->first_term + k];
    }
    return sum;
}

/*
 * Irvine's stretch: a motion w about the static profile y stores (EA / Le) (∫ y' w' dx)² / 2.
 * Le = ∫ (1 + 3 y'² / 2) dx, which for a parabola of sag d is L (1 + 8 (d / L)²).
 */
static sm_status add_sag(const sm_cable *cable, const mesh *grid, system_matrices *system,
                         sm_error *error)
{
    const size_t n = system->size;
    const double weight = cable->mass_kg_m * SMI_GRAVITY * cos(cable->inclination_rad) *
                          cable->length_m / cable->tension_n;
    double *vector = system->values, *slope = system->scratch;

    for (size_t i = 0; i < n; i++) {
        vector[i] = 0.0;
        for (size_t e = 0; e < grid->element_count; e++) {
            const element *item = &grid->elements[e];
            vector[i] += weight * item->part.mass * item->part.length *
                         field_of(grid, system, i, DISPLACEMENT)[item->first_term];
        }
    }
    for (size_t i = 0; i < n * n; i++)
        system->scratch[i] = system->stiffness[i];
    if (LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', (lapack_int)n, 1, system->scratch, (lapack_int)n,
                      vector, (lapack_int)n) != 0)
        return unsolvable(error);

    combine(grid, system, vector, SLOPE, slope);
    for (size_t i = 0; i < n; i++)
        vector[i] = integral_of_product(grid, slope, field_of(grid, system, i, SLOPE));
    const double effective_length = 1.0 + 1.5 * integral_of_product(grid, slope, slope);
    add_square(n, cable->axial_stiffness_n / cable->tension_n / effective_length, vector,
               system->stiffness);
    return SM_OK;
}

/* Solves M x = K x / ω², in which the lowest modes come last and are the most accurate. */
static sm_status solve(system_matrices *system, size_t count, bool vectors, sm_error *error)
{
    const size_t n = system->size;
    if (count > n)
        return unsolvable(error);
    for (size_t i = 0; i < n; i++) {
        system->diagonal[i] = system->stiffness[i * n + i];
        if (!isfinite(system->diagonal[i] + system->mass[i * n + i]))
            return unsolvable(error);
    }
    const lapack_int info =
        LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, vectors ? 'V' : 'N', 'L', (lapack_int)n, system->mass,
                      (lapack_int)n, system->stiffness, (lapack_int)n, system->values);
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return SMI_NO_MEMORY(error);
    if (info != 0 || !(system->values[n - count] > LEAST_SHARE * system->values[n - 1]))
        return unsolvable(error);
    for (size_t i = 0; i < n; i++) {
        const double pivot = system->stiffness[i * n + i];
        if (!(pivot * pivot > LEAST_SHARE * system->diagonal[i]))
            return unsolvable(error);
    }
    return SM_OK;
}

static double value_at(const mesh *grid, const double *series, double position)
{
    size_t e = 0;
    for (; e + 1 < grid->element_count && position > grid->elements[e].part.length; e++)
        position -= grid->elements[e].part.length;

    const element *item = &grid->elements[e];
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

static void sample_shape(const mesh *grid, system_matrices *system, size_t mode, size_t points,
                         double *out)
{
    const double *unknowns = system->mass + (system->size - 1 - mode) * system->size;
    combine(grid, system, unknowns, DISPLACEMENT, system->scratch);
    for (size_t p = 0; p < points; p++)
        out[p] = value_at(grid, system->scratch, (double)p / (double)(smi_max(points, 2) - 1));
}

/* One block, which begins at the basis. */
static sm_status allocate(const mesh *grid, system_matrices *system, sm_error *error)
{
    size_t n = 0;
    for (size_t unknown = 0; unknown < grid->unknowns; unknown++)
        n += is_free(grid, unknown);

    const size_t basis = n * FIELDS * grid->terms;
    system->basis = smi_alloc(basis + 3 * n * n + 2 * n + grid->terms, sizeof(double));
    if (!system->basis)
        return SMI_NO_MEMORY(error);
    system->size = n;
    system->stiffness = system->basis + basis;
    system->mass = system->stiffness + n * n;
    system->values = system->mass + n * n;
    system->diagonal = system->values + n;
    system->scratch = system->diagonal + n;
    return SM_OK;
}

sm_status smi_element_modes(const sm_cable *cable, bool in_plane, size_t count,
                            double *frequency_hz, size_t points, double *shapes, sm_error *error)
{
    const double unit_hz = sqrt(cable->tension_n / cable->mass_kg_m) / cable->length_m / SMI_TWO_PI;
    mesh grid;
    system_matrices system;
    sm_status status = SM_OK;

    if (count == 0)
        return SM_OK;
    SMI_TRY(make_mesh(cable, count, &grid, error));
    SMI_TRY(allocate(&grid, &system, error));

    assemble(&grid, &system);
    if (in_plane && cable->axial_stiffness_n > 0.0)
        status = add_sag(cable, &grid, &system, error);
    if (status == SM_OK)
        status = solve(&system, count, shapes != NULL, error);
    for (size_t mode = 0; status == SM_OK && mode < count; mode++) {
        frequency_hz[mode] = unit_hz / sqrt(system.values[system.size - 1 - mode]);
        if (!isnormal(frequency_hz[mode]))
            status = unsolvable(error);
        else if (shapes)
            sample_shape(&grid, &system, mode, points, shapes + mode * points);
    }
    free(system.basis);
    return status;
}
