// Part of camdrop.hpp: reading the journal.
#ifndef CAMDROP_HISTORY_HPP
#define CAMDROP_HISTORY_HPP

#include "camdrop_value.hpp"

namespace camdrop {

/// Reads records or shots once, one at a time: `for (const Value &record : folder.history())`.
class History {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Value;
        using difference_type = std::ptrdiff_t;
        using pointer = const Value *;
        using reference = const Value &;

        iterator() = default;
        explicit iterator(History &history) : history_(&history) { ++*this; }
        reference operator*() const { return record_; }
        pointer operator->() const { return &record_; }
        iterator &operator++() {
            if (!history_->next(record_)) history_ = nullptr;
            return *this;
        }
        iterator operator++(int) {
            iterator before = *this;
            ++*this;
            return before;
        }
        bool operator==(const iterator &other) const { return history_ == other.history_; }
        bool operator!=(const iterator &other) const { return history_ != other.history_; }

    private:
        History *history_ = nullptr;
        Value record_;
    };

    iterator begin() { return iterator(*this); }
    iterator end() { return iterator(); }

    explicit History(detail::Owned<camdrop_history> history) : history_(std::move(history)) {}

    /// False at the end.
    bool next(Value &record) {
        auto found = detail::make<camdrop_value>(camdrop_history_next, history_.get());
        if (!found) return false;
        record = Value(std::move(found));
        return true;
    }

    uint64_t skipped() const {
        uint64_t count = 0;
        detail::check(camdrop_history_skipped(history_.get(), &count));
        return count;
    }

private:
    detail::Owned<camdrop_history> history_;
};

} // namespace camdrop

#endif
