#pragma once

#include "../search/index.h"
#include "message.h"

namespace ridgekit {

// The engine's one entry point. It may be called from several threads at once.
class Engine {
 public:
  Bytes answer(ByteSpan message);

 private:
  Bytes addCall(const Request& request);
  Bytes searchCall(const Request& request);
  std::shared_ptr<Index> indexNumbered(double number);

  Mutex mutex_;
  std::unordered_map<double, std::shared_ptr<Index>> indexes_;
};

}  // namespace ridgekit
