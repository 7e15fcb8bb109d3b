// The Python process that does the typing. Fcitx has one event loop, so no wait for it is open-ended.
#pragma once

#include <fcitx-utils/event.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <functional>
#include <memory>

#include "command.h"  // written by `imeengine fcitx --install`
#include "json.h"

class Helper {
    using Clock = std::chrono::steady_clock;
    // After a start, keys wait this long in all for the model. Later ones pass until it has loaded.
    static constexpr std::chrono::milliseconds kLoading{1500};
    // A neural reranker may take 400 ms at Space.
    static constexpr std::chrono::milliseconds kAnswer{800};
    static constexpr size_t kLongestLine = 1 << 22;

public:
    // `onLate` gets the answer to the last request that was sent with `tell`.
    Helper(fcitx::EventLoop& loop, std::function<void(const Answer&)> onLate) : loop_(loop), onLate_(onLate) {}
    ~Helper() { stop(); }

    bool isRunning() const { return socket_ >= 0; }

    void start() {
        int ends[2];
        if (isRunning() || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) return;
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        for (const int stream : {STDIN_FILENO, STDOUT_FILENO}) posix_spawn_file_actions_adddup2(&actions, ends[1], stream);
        const bool failed = posix_spawn(&child_, kCommand[0], &actions, nullptr, const_cast<char**>(kCommand), environ);
        posix_spawn_file_actions_destroy(&actions);
        close(ends[1]);
        if (failed) {
            close(ends[0]);
            return;
        }
        socket_ = ends[0];
        loadedBy_ = Clock::now() + kLoading;
        watcher_ = loop_.addIOEvent(socket_, fcitx::IOEventFlag::In, [this](fcitx::EventSourceIO* source, int, fcitx::IOEventFlags) {
            while (const auto answer = nextAnswer(Clock::now())) {
                if (answer->number("id") == lastId_ && lastId_) onLate_(*answer);
            }
            if (hasEnded_) source->setEnabled(false);  // the next request cleans up
            return true;
        });
    }

    void stop() {
        if (!isRunning()) return;
        watcher_.reset();
        close(socket_);
        // Fcitx may have reaped it already, and then its number is no longer ours to signal.
        if (waitpid(child_, nullptr, WNOHANG) == 0) {
            kill(child_, SIGKILL);
            waitpid(child_, nullptr, 0);
        }
        socket_ = -1;
        hasGreeted_ = hasEnded_ = false;
        unread_.clear();
    }

    bool hasEnded() const { return hasEnded_; }

    bool isReady() {
        while (isRunning() && !hasGreeted_ && nextAnswer(loadedBy_)) {}
        return hasGreeted_ && !hasEnded_;
    }

    // `members` are those of a JSON object. Without an answer in time, the process is stopped.
    std::optional<Answer> ask(const std::string& members) {
        if (!isReady()) return std::nullopt;
        const auto deadline = Clock::now() + kAnswer;
        if (tell(members)) {
            while (const auto answer = nextAnswer(deadline)) {
                if (answer->number("id") == lastId_) return answer;
            }
        }
        stop();
        return std::nullopt;
    }

    bool tell(const std::string& members) {
        if (!hasGreeted_) return false;
        lastId_ = lastId_ % 1000000 + 1;
        const std::string line = "{\"id\":" + std::to_string(lastId_) + "," + members + "}\n";
        const auto sent = send(socket_, line.data(), line.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        hasEnded_ |= sent != static_cast<ssize_t>(line.size());
        return !hasEnded_;
    }

private:
    std::optional<Answer> nextAnswer(Clock::time_point deadline) {
        while (!hasEnded_) {
            if (const size_t end = unread_.find('\n'); end != std::string::npos) {
                const auto answer = Answer::parse(std::string_view(unread_).substr(0, end));
                unread_.erase(0, end + 1);
                if (!answer) continue;
                hasGreeted_ |= answer->number("version") == 1;
                return answer;
            }
            const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
            pollfd waiting{socket_, POLLIN, 0};
            const int ready = poll(&waiting, 1, left > 0 ? left : 0);
            if (ready == 0) break;
            if (ready < 0) continue;  // a signal
            char bytes[1 << 14];
            const ssize_t count = recv(socket_, bytes, sizeof bytes, MSG_DONTWAIT);
            hasEnded_ = count <= 0 || unread_.size() > kLongestLine;
            unread_.append(bytes, hasEnded_ ? 0 : count);
        }
        return std::nullopt;
    }

    fcitx::EventLoop& loop_;
    std::function<void(const Answer&)> onLate_;
    std::unique_ptr<fcitx::EventSourceIO> watcher_;
    pid_t child_ = 0;
    int socket_ = -1, lastId_ = 0;
    bool hasGreeted_ = false, hasEnded_ = false;
    Clock::time_point loadedBy_;
    std::string unread_;
};
