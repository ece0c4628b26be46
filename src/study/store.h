/*
 * A study folder: the plan in study.json, and one file for each result in cases/. Every file
 * appears whole, so any number of processes may share a folder and be killed at any time.
 * docs/studies.md gives the format.
 */
#ifndef SMI_STORE_H
#define SMI_STORE_H

#include <staymodal/error.h>

#include <jansson.h>

#define SMI_PLAN_NAME "study.json"
#define SMI_CASES_NAME "cases"
#define SMI_MOST_CASES 1000000

/** A plan that holds only its format and the versions. */
json_t *smi_plan_new(void);

/** Refuses what is not a plan, and a newer format. Release `out` with json_decref(). */
sm_status smi_store_read_plan(const char *folder, json_t **out, sm_error *error);

/**
 * Makes the folder if need be, and puts the plan in place of an earlier one.
 *
 * @param[out] earlier Gets that one, if there is one, for json_decref(). NULL leaves it unchecked.
 */
sm_status smi_store_write_plan(const char *folder, const json_t *plan, json_t **earlier,
                               sm_error *error);

/** How many of an earlier plan's cases a plan does not have. */
size_t smi_plan_count_dropped(const json_t *earlier, const json_t *plan);

/**
 * A case's entry, for json_decref(); NULL if it is absent or damaged.
 *
 * @param window From 1; or 0 for the case itself.
 */
json_t *smi_store_read_case(const char *folder, const char *id, size_t window);

sm_status smi_store_write_case(const char *folder, const char *id, size_t window,
                               const json_t *entry, sm_error *error);

/** The shard, from 1, that runs a case or a window. Windows are dealt out if there is one case. */
size_t smi_shard_of(size_t index, size_t window, size_t cases, size_t shards);

#endif
