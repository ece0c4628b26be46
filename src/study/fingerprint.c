#include "study/fingerprint.h"

#include "report/document.h"

#include <sys/stat.h>
#include <time.h>

/* A file changed this lately could change again within the coarsest file system's tick. */
#define SETTLED_S 2

/* NULL if the file is absent or has not settled. */
static json_t *describe(const char *path)
{
    struct stat about;
    if (stat(path, &about) != 0 || time(NULL) - about.st_ctim.tv_sec <= SETTLED_S)
        return NULL;
    return json_sprintf("%lld %llu %lld.%09ld %lld.%09ld", (long long)about.st_size,
                        (unsigned long long)about.st_ino, (long long)about.st_mtim.tv_sec,
                        about.st_mtim.tv_nsec, (long long)about.st_ctim.tv_sec,
                        about.st_ctim.tv_nsec);
}

static bool same_field(const json_t *one, const json_t *other, const char *key)
{
    return json_equal(json_object_get(one, key), json_object_get(other, key));
}

json_t *smi_fingerprint_of(const char *path, json_t *known)
{
    json_t *fingerprint =
        json_pack("{s:o, s:o*}", "path", smi_json_text(path), "stat", describe(path));
    json_t *earlier = NULL;
#pragma omp critical(smi_fingerprints)
    earlier = json_incref(json_object_get(known, path));
    if (same_field(earlier, fingerprint, "stat")) {
        json_decref(fingerprint);
        return earlier;
    }
    json_decref(earlier);
    smi_checksum sum;
    if (!fingerprint || !smi_can_read_again(path) || smi_checksum_file(path, &sum, NULL) != SM_OK)
        return fingerprint;
    json_object_set_new(fingerprint, "bytes", smi_json_count(sum.bytes));
    json_object_set_new(fingerprint, "crc32", json_sprintf("%08lx", sum.crc32));
#pragma omp critical(smi_fingerprints)
    json_object_set_nocheck(known, path, fingerprint);
    return fingerprint;
}

bool smi_fingerprints_agree(const json_t *one, const json_t *other)
{
    return same_field(one, other, "bytes") && same_field(one, other, "crc32");
}

bool smi_fingerprint_holds(const json_t *fingerprint, const char *path, json_t *known)
{
    json_t *now = describe(path);
    bool holds = json_object_get(fingerprint, "crc32") &&
                 json_equal(now, json_object_get(fingerprint, "stat"));
    json_decref(now);
    if (!holds) {
        now = smi_fingerprint_of(path, known);
        holds = smi_fingerprints_agree(fingerprint, now);
        json_decref(now);
    }
    return holds;
}
