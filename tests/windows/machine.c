/* An external machine, which does as its one argument says. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

/* Only one living process can have the file `lock` open. */
static BOOL take_lock(void) {
    return CreateFileA("lock", GENERIC_WRITE, 0, NULL, OPEN_ALWAYS, 0, NULL) != INVALID_HANDLE_VALUE;
}

int main(int count, char **arguments) {
    const char *task = count == 2 ? arguments[1] : "";
    char line[4096];
    if (strcmp(task, "answer zero") == 0) {
        while (fgets(line, sizeof line, stdin)) {
            puts("{\"outcome\": \"value\", \"answer\": \"0\"}");
            fflush(stdout);
        }
        return 0;
    }
    if (strcmp(task, "hang") == 0 && take_lock()) {
        Sleep(600 * 1000);
    }
    return strcmp(task, "is-alone") == 0 && take_lock() ? 0 : 1;
}
