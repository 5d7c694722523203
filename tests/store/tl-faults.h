/* Makes SQLite's writes go wrong, in this process. */
#pragma once

#include "tl-base.h"

typedef enum {
    TL_FAULT_NONE,
    TL_FAULT_DISK_FULL, /* writes fail with ENOSPC */
    TL_FAULT_KILL,      /* the process dies of SIGKILL, half-way through a write */
} TlFault;

/* The fault strikes once `n_good` more writes and removals of a journal have gone well. */
void tl_fault_set(TlFault fault, int32_t n_good);

/* Makes file permissions bind this thread even if it is root's, or lets it go again. */
void tl_fault_obey_permissions(bool obey);
