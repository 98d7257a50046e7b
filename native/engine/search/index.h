#pragma once

#include <memory>
#include <unordered_map>

#include "../base/threads.h"
#include "../features/bits.h"
#include "sketch.h"

namespace ridgekit {

// Templates to be searched: a scan of their sketches, then the full matcher on a short list. A search works on a
// snapshot, so other threads may add and remove meanwhile.
class Index {
 public:
  struct Hit {
    uint32_t slot;
    float score;
  };

  // The features must decode, and `firstView` must be their first view.
  void add(uint32_t slot, ByteSpan features, const PreparedView& firstView);
  void remove(uint32_t slot);
  std::vector<Hit> search(const std::vector<PreparedView>& probe, float minScore, int limit) const;

 private:
  struct Entry {
    uint32_t slot;
    std::vector<SketchedMinutia> sketch;
    Bytes features;
  };
  // Never changed once shared: a change replaces the page.
  using Page = std::vector<std::shared_ptr<const Entry>>;

  mutable Mutex mutex_;
  std::vector<std::shared_ptr<const Page>> pages_;
  std::vector<size_t> pagesWithRoom_;
  std::unordered_map<uint32_t, size_t> pageOfSlot_;
};

}  // namespace ridgekit
