/* A cable's modes by Ritz's method on its mesh. */
#include "cable/models.h"

#include "cable/constants.h"
#include "cable/mesh.h"
#include "core/base.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* A pivot or an eigenvalue below this share of its scale is left with too few digits. */
#define LEAST_SHARE 1e-13

/* The basis has, for each free unknown in turn, its three fields. */
typedef struct {
    size_t size;
    double *basis, *stiffness, *mass, *values, *scratch;
    double *diagonal; /* Of the stiffness, before it is factored. */
} system_matrices;

static const double *field_of(const smi_mesh *grid, const system_matrices *system, size_t index,
                              smi_field which)
{
    return system->basis + (index * SMI_FIELDS + which) * grid->terms;
}

/* Adds weight × v vᵀ to the lower triangle. Most v are nearly all 0. */
static void add_square(size_t n, double weight, const double *v, double *matrix)
{
    for (size_t j = 0; j < n; j++)
        if (v[j] != 0.0)
            for (size_t i = j; i < n; i++)
                matrix[j * n + i] += weight * v[j] * v[i];
}

static void add_energy(const smi_mesh *grid, system_matrices *system, smi_field which,
                       double *matrix)
{
    for (size_t e = 0; e < grid->element_count; e++) {
        const smi_element *item = &grid->elements[e];
        const double density[SMI_FIELDS] = {item->part.mass, 1.0, item->part.stiffness};
        for (size_t k = 0; k < item->degree + 2; k++) {
            for (size_t i = 0; i < system->size; i++)
                system->scratch[i] = field_of(grid, system, i, which)[item->first_term + k];
            add_square(system->size, density[which] * smi_element_norm(item, k), system->scratch,
                       matrix);
        }
    }
}

static void assemble(const smi_mesh *grid, system_matrices *system)
{
    for (size_t unknown = 0, i = 0; unknown < grid->unknowns; unknown++) {
        if (!smi_mesh_is_free(grid, unknown))
            continue;
        smi_mesh_expand(grid, unknown, system->basis + i * SMI_FIELDS * grid->terms);
        system->stiffness[i * system->size + i] = smi_mesh_spring(grid, unknown);
        i++;
    }
    add_energy(grid, system, SMI_DISPLACEMENT, system->mass);
    add_energy(grid, system, SMI_SLOPE, system->stiffness);
    add_energy(grid, system, SMI_CURVATURE, system->stiffness);
}

/* One field of the deflection whose unknowns are given. */
static void combine(const smi_mesh *grid, const system_matrices *system, const double *unknowns,
                    smi_field which, double *out)
{
    for (size_t t = 0; t < grid->terms; t++) {
        out[t] = 0.0;
        for (size_t i = 0; i < system->size; i++)
            out[t] += unknowns[i] * field_of(grid, system, i, which)[t];
    }
}

/*
 * Irvine's stretch: a motion w about the static profile y stores (EA / Le) (∫ y' w' dx)² / 2.
 * Le = ∫ (1 + 3 y'² / 2) dx, which for a parabola of sag d is L (1 + 8 (d / L)²).
 */
static sm_status add_sag(const sm_cable *cable, const smi_mesh *grid, system_matrices *system,
                         sm_error *error)
{
    const size_t n = system->size;
    const double weight = cable->mass_kg_m * SMI_GRAVITY * cos(cable->inclination_rad) *
                          cable->length_m / cable->tension_n;
    double *vector = system->values, *slope = system->scratch;

    for (size_t i = 0; i < n; i++) {
        vector[i] = 0.0;
        for (size_t e = 0; e < grid->element_count; e++) {
            const smi_element *item = &grid->elements[e];
            vector[i] += weight * item->part.mass * item->part.length *
                         field_of(grid, system, i, SMI_DISPLACEMENT)[item->first_term];
        }
    }
    for (size_t i = 0; i < n * n; i++)
        system->scratch[i] = system->stiffness[i];
    if (LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', (lapack_int)n, 1, system->scratch, (lapack_int)n,
                      vector, (lapack_int)n) != 0)
        return smi_unsolvable(error);

    combine(grid, system, vector, SMI_SLOPE, slope);
    for (size_t i = 0; i < n; i++)
        vector[i] = smi_mesh_integral(grid, slope, field_of(grid, system, i, SMI_SLOPE));
    const double effective_length = 1.0 + 1.5 * smi_mesh_integral(grid, slope, slope);
    add_square(n, cable->axial_stiffness_n / cable->tension_n / effective_length, vector,
               system->stiffness);
    return SM_OK;
}

/* Solves M x = K x / ω², in which the lowest modes come last and are the most accurate. */
static sm_status solve(system_matrices *system, size_t count, bool vectors, sm_error *error)
{
    const size_t n = system->size;
    if (count > n)
        return smi_unsolvable(error);
    for (size_t i = 0; i < n; i++) {
        system->diagonal[i] = system->stiffness[i * n + i];
        if (!isfinite(system->diagonal[i] + system->mass[i * n + i]))
            return smi_unsolvable(error);
    }
    const lapack_int info =
        LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, vectors ? 'V' : 'N', 'L', (lapack_int)n, system->mass,
                      (lapack_int)n, system->stiffness, (lapack_int)n, system->values);
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return SMI_NO_MEMORY(error);
    if (info != 0 || !(system->values[n - count] > LEAST_SHARE * system->values[n - 1]))
        return smi_unsolvable(error);
    for (size_t i = 0; i < n; i++) {
        const double pivot = system->stiffness[i * n + i];
        if (!(pivot * pivot > LEAST_SHARE * system->diagonal[i]))
            return smi_unsolvable(error);
    }
    return SM_OK;
}

static void sample_shape(const smi_mesh *grid, system_matrices *system, size_t mode, size_t points,
                         double *out)
{
    const double *unknowns = system->mass + (system->size - 1 - mode) * system->size;
    combine(grid, system, unknowns, SMI_DISPLACEMENT, system->scratch);
    for (size_t p = 0; p < points; p++)
        out[p] =
            smi_mesh_value(grid, system->scratch, (double)p / (double)(smi_max(points, 2) - 1));
}

/* One block, which begins at the basis. */
static sm_status allocate(const smi_mesh *grid, system_matrices *system, sm_error *error)
{
    size_t n = 0;
    for (size_t unknown = 0; unknown < grid->unknowns; unknown++)
        n += smi_mesh_is_free(grid, unknown);

    const size_t basis = n * SMI_FIELDS * grid->terms;
    system->basis = smi_alloc(basis + 3 * n * n + 2 * n + grid->terms, sizeof(double));
    SMI_NEED(system->basis, error);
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
    smi_mesh grid;
    system_matrices system;
    sm_status status = SM_OK;

    if (count == 0)
        return SM_OK;
    SMI_TRY(smi_mesh_make(cable, count, &grid, error));
    SMI_TRY(allocate(&grid, &system, error));

    assemble(&grid, &system);
    if (in_plane && cable->axial_stiffness_n > 0.0)
        status = add_sag(cable, &grid, &system, error);
    if (status == SM_OK)
        status = solve(&system, count, shapes != NULL, error);
    for (size_t mode = 0; status == SM_OK && mode < count; mode++) {
        frequency_hz[mode] = unit_hz / sqrt(system.values[system.size - 1 - mode]);
        if (!isnormal(frequency_hz[mode]))
            status = smi_unsolvable(error);
        else if (shapes)
            sample_shape(&grid, &system, mode, points, shapes + mode * points);
    }
    free(system.basis);
    return status;
}
