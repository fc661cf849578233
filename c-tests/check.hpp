// What the C++ tests share: a way to see how a call fails, with or without exceptions.
#ifndef CHECK_HPP
#define CHECK_HPP

#include <bmsearch.hpp>

#include "check.h"

struct failure {
    int status = BMSEARCH_OK;
    std::string message;
    std::optional<std::size_t> needle;
};

#ifdef __cpp_exceptions

template <class Call>
failure failure_of(Call call) {
    try {
        call();
    } catch (const bmsearch::error &error) {
        CHECK(strstr(error.what(), bmsearch_status_message(error.status())) == error.what());
        return {error.status(), error.what(), error.needle()};
    }
    return {};
}

#else

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

// A failure ends the program, so the call runs in a child, whose last words give the status.
template <class Call>
failure failure_of(Call call) {
    int ends[2], ending;
    CHECK(pipe(ends) == 0);
    const pid_t child = fork();
    if (child == 0) {
        const rlimit no_core_file{0, 0};
        CHECK(setrlimit(RLIMIT_CORE, &no_core_file) == 0 && dup2(ends[1], STDERR_FILENO) >= 0);
        call();
        _exit(0);
    }
    char printed[500] = "";
    close(ends[1]);
    CHECK(child > 0 && waitpid(child, &ending, 0) == child && read(ends[0], printed, sizeof printed - 1) >= 0);
    close(ends[0]);
    if (ending == 0) return {};

    CHECK(WIFSIGNALED(ending) && WTERMSIG(ending) == SIGABRT);
    char message[500];
    CHECK(sscanf(printed, "bmsearch: %499[^\n]", message) == 1);
    int status = BMSEARCH_ERROR_NULL_POINTER;
    while (strstr(message, bmsearch_status_message(status)) != message) CHECK(--status >= BMSEARCH_ERROR_CORRUPT);
    std::size_t needle;
    if (sscanf(message, "%*[^:]: the needle at index %zu", &needle) == 1) return {status, message, needle};
    return {status, message, std::nullopt};
}

#endif

template <class Call>
int status_of(Call call) {
    return failure_of(call).status;
}

#endif
