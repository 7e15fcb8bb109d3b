// Searches sorted runs of keys, as the context tree and the linear model both store them.
//
// The time goes in cache misses. So a search goes down three levels, each of which costs about one line of the
// cache, and a batch of searches takes each level together, so that their misses overlap.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

// A search for the key whose upper bits are `symbol`.
struct Probe {
    uint32_t low;    // in: the start of the run. out: the key's index
    uint32_t count;  // in: the run's length. out: 1 if it was found, else 0
    uint32_t symbol;
};

class SortedRuns {
public:
    // The low `bits` of a key are no part of its symbol. The keys must outlive this.
    void open(const uint32_t* keys, size_t size, int bits) {
        keys_ = keys, bits_ = bits;
        for (size_t index = 0; index < size; index += LINE) line_heads_.push_back(keys[index] >> bits);
        for (size_t index = 0; index < size; index += BLOCK) block_heads_.push_back(keys[index] >> bits);
    }

    void find(Probe* probes, int count) const {
        Probe* const end = probes + count;
        for (Probe* probe = probes; probe < end; probe++) {
            // Symbols are distinct and the frequent ones small, so the search need not look far for those.
            probe->count = std::min(probe->count, probe->symbol + 1);
            if (probe->count > BLOCK) narrow<BLOCK>(*probe, block_heads_.data(), 0);
            if (probe->count > LINE) imeengine_prefetch(line_heads_.data() + probe->low / LINE + 1);
        }
        for (Probe* probe = probes; probe < end; probe++) {
            if (probe->count > LINE) narrow<LINE>(*probe, line_heads_.data(), 0);
            imeengine_prefetch(keys_ + probe->low);
        }
        for (Probe* probe = probes; probe < end; probe++) {
            if (probe->count > 1) narrow<1>(*probe, keys_, bits_);
            probe->count = probe->count && keys_[probe->low] >> bits_ == probe->symbol;
        }
    }

private:
    static constexpr uint32_t LINE = 16, BLOCK = LINE * LINE;  // keys

    // Cut a run down to the one stretch of SIZE keys that can hold the symbol. `heads` has the first of each.
    // The first stretch's head may belong to another run, and is never read.
    template <uint32_t SIZE> static void narrow(Probe& probe, const uint32_t* heads, int bits) {
        const size_t end = size_t(probe.low) + probe.count;
        size_t stretch = probe.low / SIZE, left = (end - 1) / SIZE + 1 - stretch;
        while (left > 1) {
            const size_t half = left / 2;
            stretch = heads[stretch + half] >> bits <= probe.symbol ? stretch + half : stretch;
            left -= half;
        }
        probe.low = std::max<size_t>(probe.low, stretch * SIZE);
        probe.count = std::min(end, (stretch + 1) * SIZE) - probe.low;
    }

    const uint32_t* keys_ = nullptr;
    int bits_ = 0;
    std::vector<uint32_t> line_heads_, block_heads_;
};
