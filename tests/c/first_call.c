/* Calls one export as the first call of the process, with every argument zero, and prints its error. */
#include "check.h"

#include <dlfcn.h>

int main(int count, char **arguments) {
    int (*function)(long, long, long, long, long, long, double, double);
    CHECK(count == 2);
    *(void **)&function = dlsym(dlopen("libdak.so.1", RTLD_NOW), arguments[1]);
    CHECK(function);
    function(0, 0, 0, 0, 0, 0, 0, 0);
    *(void **)&function = dlsym(dlopen("libdak.so.1", RTLD_NOW), "dak_last_error");
    puts(((const char *(*)(void))(void (*)(void))function)());
    return 0;
}
