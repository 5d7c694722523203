/* The schema. A released step is never edited: a change is a new step at the end. */
#include "tl-schema.h"

static const char VERSION_1[] =
    "CREATE TABLE sessions (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  name TEXT NOT NULL,\n"
    "  created_us INTEGER NOT NULL,\n"
    "  used_us INTEGER NOT NULL,\n"
    "  path BLOB NOT NULL,\n"
    "  file_stamp TEXT,\n"
    "  fingerprint TEXT NOT NULL,\n"
    "  layout TEXT NOT NULL,\n"
    "  settings TEXT NOT NULL,\n"
    "  format TEXT NOT NULL,\n"
    "  n_channels INTEGER NOT NULL,\n"
    "  duration_s REAL NOT NULL,\n"
    "  patient TEXT,\n"
    "  synthetic INTEGER NOT NULL,\n"
    "  view_state TEXT);\n"
    "CREATE INDEX sessions_by_path ON sessions (path);\n"
    "CREATE INDEX sessions_by_fingerprint ON sessions (fingerprint);\n"

    /* More than one row for a session only after two editors wrote at the same time. */
    "CREATE TABLE notes (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,\n"
    "  text TEXT NOT NULL);\n"
    "CREATE INDEX notes_by_session ON notes (session_id);\n"

    "CREATE TABLE models (\n"
    "  hash TEXT PRIMARY KEY NOT NULL,\n"
    "  info TEXT NOT NULL);\n"

    /* The columns from n_segments to probabilities repeat what the segments give, for listing. */
    "CREATE TABLE analyses (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT,\n"
    "  session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,\n"
    "  model_hash TEXT NOT NULL REFERENCES models,\n"
    "  plan_digest TEXT NOT NULL,\n"
    "  created_us INTEGER NOT NULL,\n"
    "  save_order INTEGER NOT NULL DEFAULT 0,\n"
    "  n_segments INTEGER NOT NULL,\n"
    "  unfamiliar INTEGER NOT NULL,\n"
    "  n_done INTEGER NOT NULL DEFAULT 0,\n"
    "  class_index INTEGER,\n"
    "  inconclusive INTEGER,\n"
    "  probabilities BLOB,\n"
    "  plan TEXT NOT NULL,\n"
    "  UNIQUE (session_id, model_hash, plan_digest));\n"

    "CREATE TABLE logits (\n"
    "  analysis_id INTEGER NOT NULL REFERENCES analyses ON DELETE CASCADE,\n"
    "  segment INTEGER NOT NULL,\n"
    "  crc INTEGER NOT NULL,\n"
    "  data BLOB NOT NULL,\n"
    "  PRIMARY KEY (analysis_id, segment)) WITHOUT ROWID;\n"

    "CREATE TABLE explanations (\n"
    "  id INTEGER PRIMARY KEY,\n"
    "  analysis_id INTEGER NOT NULL REFERENCES analyses ON DELETE CASCADE,\n"
    "  method TEXT NOT NULL,\n"
    "  layer TEXT NOT NULL,\n"
    "  rules TEXT NOT NULL,\n"
    "  class_index INTEGER NOT NULL,\n"
    "  UNIQUE (analysis_id, method, layer, rules, class_index));\n"

    "CREATE TABLE attributions (\n"
    "  explanation_id INTEGER NOT NULL REFERENCES explanations ON DELETE CASCADE,\n"
    "  segment INTEGER NOT NULL,\n"
    "  crc INTEGER NOT NULL,\n"
    "  data BLOB NOT NULL,\n"
    "  PRIMARY KEY (explanation_id, segment));\n";

static const char VERSION_2[] =
    "ALTER TABLE sessions ADD COLUMN recorded TEXT;\n"
    "ALTER TABLE notes ADD COLUMN kind INTEGER NOT NULL DEFAULT 0;\n"

    "CREATE TABLE annotations (\n"
    "  session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,\n"
    "  onset_s REAL NOT NULL,\n"
    "  duration_s REAL NOT NULL,\n"
    "  text TEXT NOT NULL,\n"
    "  channels TEXT NOT NULL,\n"
    "  artefact INTEGER NOT NULL,\n"
    "  PRIMARY KEY (session_id, onset_s, duration_s, text, channels, artefact)) WITHOUT ROWID;\n"

    "CREATE TABLE opinions (\n"
    "  session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,\n"
    "  finding TEXT NOT NULL,\n"
    "  agrees INTEGER NOT NULL,\n"
    "  PRIMARY KEY (session_id, finding)) WITHOUT ROWID;\n";

static const char VERSION_3[] =
    "CREATE TABLE states (\n"
    "  session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,\n"
    "  name TEXT NOT NULL,\n"
    "  json TEXT NOT NULL,\n"
    "  PRIMARY KEY (session_id, name));\n";

const char *const *tl_schema_steps(void)
{
    static const char *const steps[] = {VERSION_1, VERSION_2, VERSION_3, NULL};
    return steps;
}
