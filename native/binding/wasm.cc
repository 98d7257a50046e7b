// The engine for WebAssembly: the host writes a request where `reserve` says, calls `answer`, and reads the reply.
#include "../engine/all.cc"

namespace {

ridgekit::Engine engine;
ridgekit::Bytes request, reply;

}  // namespace

__attribute__((export_name("reserve"))) uint8_t* reserve(size_t size) {
  request.resize(size);
  return request.data();
}

__attribute__((export_name("answer"))) const uint8_t* answer() {
  reply = engine.answer(request);
  return reply.data();
}

__attribute__((export_name("replySize"))) size_t replySize() { return reply.size(); }
