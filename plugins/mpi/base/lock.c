#include "base/lock.h"

bool lock_is_needed;
pthread_mutex_t lock_mutex = PTHREAD_MUTEX_INITIALIZER;
