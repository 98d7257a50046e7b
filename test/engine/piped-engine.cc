// The engine as a program, for the sanitizers. Each request and reply follows its length in 32 bits.
#include <cstdio>

#include "../../native/engine/all.cc"

int main() {
  ridgekit::Engine engine;
  for (uint32_t size; std::fread(&size, 4, 1, stdin) == 1;) {
    ridgekit::Bytes request(size);
    if (std::fread(request.data(), 1, size, stdin) != size) return 1;
    const ridgekit::Bytes reply = engine.answer(request);
    size = reply.size();
    if (std::fwrite(&size, 4, 1, stdout) != 1 || std::fwrite(reply.data(), 1, size, stdout) != size) return 1;
    std::fflush(stdout);
  }
}
