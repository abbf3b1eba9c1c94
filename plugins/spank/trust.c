#define _XOPEN_SOURCE 700

#include "trust.h"

#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_LINKS 40

/* In a user namespace root's files show under another number, which is then that of "/". */
static bool is_trusted(uid_t user, uid_t owner)
{
    struct stat root;
    return user == 0 || user == getuid() || user == owner || (stat("/", &root) == 0 && user == root.st_uid);
}

/* Many systems give each user a group of the same name, and a umask that lets it write. */
static bool has_private_group(const struct stat *status)
{
    struct passwd *user = getpwuid(status->st_uid);
    struct group *group = getgrgid(status->st_gid);
    if (!user || !group || user->pw_gid != group->gr_gid || strcmp(user->pw_name, group->gr_name))
        return false;
    /* A directory service may list the user as a member of their own group. */
    for (char **member = group->gr_mem; *member; member++)
        if (strcmp(*member, user->pw_name))
            return false;
    return true;
}

static bool walk_finds_exposure(const char *path, uid_t owner, int links);

static bool link_is_exposed(const char *link, uid_t owner, int links)
{
    char target[PATH_MAX] = "", path[2 * PATH_MAX];
    if (links == MOST_LINKS || readlink(link, target, sizeof target - 1) < 0)
        return true;
    snprintf(path, sizeof path, "%.*s%s", *target == '/' ? 0 : (int)(strrchr(link, '/') + 1 - link), link, target);
    return walk_finds_exposure(path, owner, links + 1);
}

static bool walk_finds_exposure(const char *path, uid_t owner, int links)
{
    char part[PATH_MAX];
    bool is_open = false;
    if (*path != '/' || strlen(path) >= sizeof part)
        return true;
    for (size_t length = 1; length <= strlen(path); length++) {
        if (length > 1 && path[length] && path[length] != '/')
            continue;
        struct stat status;
        snprintf(part, sizeof part, "%.*s", (int)length, path);
        if (lstat(part, &status) != 0)
            return is_open;
        if (!is_trusted(status.st_uid, owner))
            return true;
        if (S_ISLNK(status.st_mode) && (link_is_exposed(part, owner, links) || stat(part, &status) != 0))
            return true;
        is_open = status.st_mode & S_IWOTH || (status.st_mode & S_IWGRP && !has_private_group(&status));
        /* In a sticky folder others can add names, but cannot move ours. */
        if (is_open && !(S_ISDIR(status.st_mode) && status.st_mode & S_ISVTX))
            return true;
    }
    return false;
}

bool path_is_exposed(const char *path, const char *owner)
{
    struct passwd *account = owner ? getpwnam(owner) : NULL;
    return walk_finds_exposure(path, account ? account->pw_uid : 0, 0);
}
