/* Turns a check's figures into verdicts and sentences. */
#pragma once

#include "tl-check.h"

void tl_check_judge(TlCheck *check);
