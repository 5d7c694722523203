/* Stands between SQLite and the system calls that it lets a test replace. */
#include "tl-faults.h"

#include <errno.h>
#include <linux/capability.h>
#include <signal.h>
#include <sqlite3.h>
#include <sys/syscall.h>
#include <unistd.h>

static int pending_fault;
static int n_left;

static bool strikes(TlFault fault)
{
    return g_atomic_int_get(&pending_fault) == (int)fault && g_atomic_int_add(&n_left, -1) <= 0;
}

static ssize_t faulty_write(int fd, const void *bytes, size_t size, off_t offset)
{
    if (strikes(TL_FAULT_DISK_FULL)) {
        errno = ENOSPC;
        return -1;
    }
    if (strikes(TL_FAULT_KILL) && pwrite(fd, bytes, size / 2, offset) >= 0)
        raise(SIGKILL);
    return pwrite(fd, bytes, size, offset);
}

static int faulty_unlink(const char *path)
{
    if (strikes(TL_FAULT_KILL))
        raise(SIGKILL);
    return unlink(path);
}

void tl_fault_set(TlFault fault, int32_t n_good)
{
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    vfs->xSetSystemCall(vfs, "pwrite", (sqlite3_syscall_ptr)faulty_write);
    vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)faulty_write);
    vfs->xSetSystemCall(vfs, "unlink", (sqlite3_syscall_ptr)faulty_unlink);
    g_atomic_int_set(&n_left, n_good);
    g_atomic_int_set(&pending_fault, (int)fault);
}

void tl_fault_obey_permissions(bool obey)
{
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    g_assert_no_errno((int)syscall(SYS_capget, &header, sets));
    sets[0].effective = sets[0].permitted & ~(obey ? 1U << CAP_DAC_OVERRIDE : 0);
    g_assert_no_errno((int)syscall(SYS_capset, &header, sets));
}
