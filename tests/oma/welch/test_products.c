/* The vectorised products of transforms, against a plain loop. */
#include "tests/support.h"

#include "oma/welch/welch.h"

#define LINES ((size_t)19)
#define SEGMENTS ((size_t)5)
#define MOST_CHANNELS 6

static void compare_products(size_t channels)
{
    uint64_t seed = channels;
    double complex x[MOST_CHANNELS][SEGMENTS][LINES];
    const smi_transforms transforms = {
        smi_alloc_aligned(channels * SEGMENTS, smi_transform_bytes(LINES)), channels, SEGMENTS};
    for (size_t c = 0; c < channels; c++)
        for (size_t s = 0; s < SEGMENTS; s++) {
            for (size_t k = 0; k < LINES; k++)
                x[c][s][k] = uniform_complex(&seed);
            smi_transforms_put(transforms, c, s, x[c][s], LINES);
        }
    sm_spectra *spectra = smi_spectra_new(LINES, channels, true);
    memset(spectra->cross, 0, smi_pair(0, channels) * smi_transform_bytes(LINES));
    smi_add_products(transforms, 0, LINES, spectra);
    smi_add_products(transforms, 0, LINES, spectra);
    smi_tile plain[MOST_CHANNELS * MOST_CHANNELS] = {0};
    smi_add_pairs_plainly(transforms, transforms.tiles, plain);

    for (size_t b = 0; b < channels; b++)
        for (size_t a = 0; a <= b; a++)
            for (size_t k = 0; k < LINES; k++) {
                double complex sum = 0.0;
                for (size_t s = 0; s < SEGMENTS; s++)
                    sum += conj(x[a][s][k]) * x[b][s][k];
                assert_near(cabs(smi_spectra_element(spectra, b, a, k) - 2.0 * sum), 0.0, 1e-13);
                const smi_tile *own = &plain[smi_pair(a, b)];
                if (a < b && k < SMI_TILE)
                    assert_near(cabs(CMPLX(own->re[k], own->im[k]) - sum), 0.0, 1e-13);
            }
    sm_spectra_free(spectra);
    free(transforms.tiles);
}

TEST(products_with_and_without_avx2_are_those_of_a_plain_loop)
{
    for (size_t channels = 1; channels <= MOST_CHANNELS; channels++)
        compare_products(channels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_with_and_without_avx2_are_those_of_a_plain_loop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
