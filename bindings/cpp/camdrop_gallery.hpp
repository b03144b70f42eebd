// Part of camdrop.hpp: shots and their pictures.
#ifndef CAMDROP_GALLERY_HPP
#define CAMDROP_GALLERY_HPP

#include "camdrop_history.hpp"
#include "camdrop_value.hpp"

namespace camdrop {

/// A JPEG to show. The width and the height are before any turning by the orientation, which is the EXIF value.
struct Picture {
    int64_t width = 0, height = 0, orientation = 1;
    std::vector<uint8_t> jpeg;

    Picture() = default;
    explicit Picture(detail::Owned<camdrop_picture> picture) {
        const Value facts = detail::ask(camdrop_picture_describe, picture.get());
        width = facts.integer("width");
        height = facts.integer("height");
        orientation = facts.integer("orientation");
        const auto size = static_cast<uint32_t>(facts.integer("size"));
        jpeg.resize(size);
        detail::check(camdrop_picture_jpeg(picture.get(), jpeg.data(), size, nullptr));
    }

    /// Of any JPEG, HEIF or RAW file. `size` is a CAMDROP_SIZE_*.
    static Picture read(const std::string &path, int32_t size = CAMDROP_SIZE_SCREEN) {
        return Picture(detail::make<camdrop_picture>(camdrop_photo_picture, detail::c(path), size));
    }
};

inline List caption_fields() { return detail::ask(camdrop_caption_fields).items(); }

inline Value exposure(const std::string &path) { return detail::ask(camdrop_photo_exposure, detail::c(path)); }

/// Shots, their pictures and their ratings. A folder and a server each give one, and it may outlive both.
/// Copies share it, so that a callback can hold one of its own.
class Gallery {
    using Text = const std::string &;

public:
    explicit Gallery(detail::Owned<camdrop_gallery> gallery) : gallery_(std::move(gallery)) {}

    /// The same as the link with this token sees it.
    Gallery for_link(Text token) const {
        return Gallery(detail::make<camdrop_gallery>(camdrop_gallery_for_link, gallery_.get(), detail::c(token)));
    }

    Value shots(const Options &filter = {}, uint32_t skip = 0, uint32_t count = 100) const {
        return ask(camdrop_gallery_shots, detail::flat(filter).data(), skip, count);
    }
    /// Newest first, however many there are, in little memory.
    History all_shots(const Options &filter = {}) const {
        return History(
            detail::make<camdrop_history>(camdrop_gallery_all_shots, gallery_.get(), detail::flat(filter).data()));
    }
    /// -1 if the shot does not pass the filter.
    int64_t position(Text shot, const Options &filter = {}) const {
        const Value found = ask(camdrop_gallery_position, detail::flat(filter).data(), detail::c(shot));
        return found.is_null() ? -1 : found.integer();
    }
    List cameras(const Options &filter = {}) const {
        return ask(camdrop_gallery_cameras, detail::flat(filter).data()).items();
    }
    Value shot(Text id) const { return ask(camdrop_gallery_shot, detail::c(id)); }
    Value shot_of(uint64_t record) const { return ask(camdrop_gallery_shot_of, record); }

    Picture picture(uint64_t record, int32_t size = CAMDROP_SIZE_SCREEN) const {
        return Picture(detail::make<camdrop_picture>(camdrop_gallery_picture, gallery_.get(), record, size));
    }
    void prepare(uint64_t record) const { detail::check(camdrop_gallery_prepare(gallery_.get(), record)); }
    Value exposure(uint64_t record) const { return ask(camdrop_gallery_exposure, record); }
    Value file(uint64_t record) const { return ask(camdrop_gallery_file, record); }

    Value rate(Text shot, int32_t rating) { return ask(camdrop_gallery_rate, detail::c(shot), rating); }
    /// By its id, or by a name that only one shot has.
    Value find(Text id_or_name) const { return ask(camdrop_gallery_find, detail::c(id_or_name)); }
    /// Sets keys of CAMDROP_FIELDS_MARK on the shots with these ids, and lists them.
    List mark(const std::vector<std::string> &shots, const Options &marks) {
        return ask(camdrop_gallery_mark, detail::c(joined(shots)), detail::flat(marks).data()).items();
    }
    List undo() { return ask(camdrop_gallery_undo).items(); }
    List redo() { return ask(camdrop_gallery_redo).items(); }
    List mark_history(Text shot) const { return ask(camdrop_gallery_mark_history, detail::c(shot)).items(); }
    void send(Text shot, Text destination) {
        detail::check(camdrop_gallery_send(gallery_.get(), detail::c(shot), detail::c(destination)));
    }
    Value write_sidecars(const Options &filter = {}) {
        return ask(camdrop_gallery_write_sidecars, detail::flat(filter).data());
    }
    /// The originals that pass the filter, into a new file.
    Value write_zip(Text path, const Options &filter = {}) const {
        return ask(camdrop_gallery_write_zip, detail::flat(filter).data(), detail::c(path));
    }

    /// What a shot would be sent with, and where to.
    Value caption(Text shot) const { return ask(camdrop_gallery_caption, detail::c(shot)); }
    Value caption_codes(Text shot) const { return ask(camdrop_gallery_caption_codes, detail::c(shot)); }
    /// Sets fields and "crop", unless a shot's marks no longer have the values of `seen`.
    List set_caption(const std::vector<std::string> &shots, const Options &values, const Options &seen = {}) {
        return ask(camdrop_gallery_set_caption, detail::c(joined(shots)), detail::flat(values).data(),
                   detail::flat(seen).data()).items();
    }
    /// The JPEG that a destination would get now, with its metadata. Nothing is sent.
    Picture prepared_copy(Text shot, Text destination = "") const {
        const char *to = destination.empty() ? nullptr : detail::c(destination);
        return Picture(detail::make<camdrop_picture>(camdrop_gallery_prepared_copy, gallery_.get(), detail::c(shot), to));
    }
    void send_again(Text shot, Text destination) {
        detail::check(camdrop_gallery_send_again(gallery_.get(), detail::c(shot), detail::c(destination)));
    }

    /// For a gallery from for_link, whose link has "can_pick".
    Value set_favourite(Text shot, bool on = true) {
        return ask(camdrop_gallery_set_favourite, detail::c(shot), int32_t{on});
    }

    /// An empty job stands for the shots of no job.
    List clocks(Text job = "") const {
        return ask(camdrop_gallery_clocks, job.empty() ? nullptr : detail::c(job)).items();
    }
    List shift_clock(Text job, Text camera, int64_t seconds) {
        const char *named = job.empty() ? nullptr : detail::c(job);
        return ask(camdrop_gallery_shift_clock, named, detail::c(camera), seconds).items();
    }

private:
    static std::string joined(const std::vector<std::string> &shots) {
        std::string ids;
        for (const std::string &shot : shots) ids += (ids.empty() ? "" : ",") + shot;
        return ids;
    }
    template <class Call, class... Arguments> Value ask(Call call, Arguments... arguments) const {
        return detail::ask(call, gallery_.get(), arguments...);
    }

    std::shared_ptr<camdrop_gallery> gallery_;
};

} // namespace camdrop

#endif
