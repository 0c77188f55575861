#ifndef SEIFERT_TESTS_PROCESS_H_
#define SEIFERT_TESTS_PROCESS_H_

#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

// A child process. Its standard input stays open for as long as this object, or this process, lives.
class Process {
 public:
  explicit Process(std::vector<std::string> words) {
    std::vector<char*> argv;
    argv.reserve(words.size() + 1);
    for (std::string& word : words) {
      argv.push_back(word.data());
    }
    argv.push_back(nullptr);

    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
      throw std::runtime_error("cannot make a socket pair");
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    const int failure = posix_spawn(&pid_, argv[0], &actions, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    socket_ = ends[0];
    if (failure != 0) {
      close(socket_);
      throw std::runtime_error("cannot run " + words[0]);
    }
  }

  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  ~Process() {
    close(socket_);
    waitpid(pid_, nullptr, 0);
  }

  void Kill() const { kill(pid_, SIGKILL); }

  // Returns the next line of its output, and nothing at the end.
  [[nodiscard]] std::string ReadLine() const {
    std::string line;
    for (char c = 0; read(socket_, &c, 1) == 1 && c != '\n';) {
      line += c;
    }
    return line;
  }

 private:
  pid_t pid_ = 0;
  int socket_ = -1;
};

// A real server, with its socket and its data in a temporary folder.
class Server {
 public:
  explicit Server(std::vector<std::string> flags = {}) : words_(std::move(flags)) {
    if (mkdtemp(folder_.data()) == nullptr) {
      throw std::runtime_error("cannot make a temporary folder");
    }
    words_.insert(words_.begin(), {SEIFERT_BINARY, "serve", "--listen", address(), "--data-dir", folder_ + "/data",
                                   "--exit-with-stdin", "--log-level", "error"});
    Start();
  }

  ~Server() {
    process_.reset();
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] std::string address() const { return "unix:" + folder_ + "/socket"; }

  void Start() {
    process_.emplace(words_);
    if (process_->ReadLine().empty()) {
      throw std::runtime_error("the server did not start");
    }
  }

  void Kill() {
    process_->Kill();
    process_.reset();
  }

 private:
  std::string folder_ = "/tmp/seifert-XXXXXX";  // short enough for a socket's path
  std::vector<std::string> words_;
  std::optional<Process> process_;
};

#endif  // SEIFERT_TESTS_PROCESS_H_
