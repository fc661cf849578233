// Saving and loading a searcher_set, and who keeps its image alive.
#include "check.hpp"

using bmsearch::searcher_set;

static std::vector<std::uint8_t> image_of_three() { return searcher_set({"He", "she", "hers"}, BMSEARCH_IGNORE_ASCII_CASE).save(); }

static void check_three(const searcher_set &set) {
    CHECK(set.size() == 3 && set.needle(0) == "he" && set.count("USHERS") == 3);
    CHECK(set.which("she") == (std::vector<std::size_t>{0, 1}));
}

static void borrowed() {
    const auto image = image_of_three();
    for (const searcher_set &set : {searcher_set::load(image), searcher_set::load({image.data(), image.size()}, BMSEARCH_TRUSTED)}) {
        check_three(set);
        CHECK(!set.was_rebuilt() && set.save() == image);
    }
}

static void owned() {
    check_three(searcher_set::load(image_of_three()));

    auto image = std::make_shared<std::vector<std::uint8_t>>(image_of_three());
    std::optional<searcher_set> set = searcher_set::load(*image, 0, image), copy = set;
    const std::weak_ptr<void> watcher = image;
    image = nullptr;
    set = std::nullopt;
    CHECK(!watcher.expired());
    check_three(*copy);
    copy = std::nullopt;
    CHECK(watcher.expired());
}

static void rebuilt() {
    auto odd = std::make_shared<std::vector<std::uint8_t>>(image_of_three());
    odd->insert(odd->begin(), 0);
    const searcher_set set = searcher_set::load({odd->data() + 1, odd->size() - 1}, 0, odd);
    CHECK(set.was_rebuilt() && odd.use_count() == 1);
    check_three(set);
}

static void refused() {
    auto image = image_of_three();
    CHECK(status_of([&] { searcher_set::load(image).needle(3); }) == BMSEARCH_ERROR_INVALID_ARGUMENT);
    image.back() ^= 1;
    CHECK(status_of([&] { searcher_set::load(image); }) == BMSEARCH_ERROR_CORRUPT);
}

int main() {
    borrowed();
    owned();
    rebuilt();
    refused();
}
