"""Jobs, pictures, links, forms and the guide. $CAMDROP_RAW names a RAW file."""

import os
import zipfile
from pathlib import Path

import camdrop
from camdrop import events
from package_checks_rig import Rig

RAW = Path(os.environ["CAMDROP_RAW"])


class Desk(Rig):
    def test_a_shot_is_captioned_cropped_and_sent_again(self):
        self.folder.start_job("Derby")
        roster = self.folder.path / "home.txt"
        roster.write_text("h7\tAda Hill\n")
        self.assertEqual(self.folder.add_roster(roster).rosters[0].codes, {"h7": ["Ada Hill"]})
        self.folder.edit_caption_template({"credit": "Wire"})
        self.folder.add_destination("desk", to="desk", require="caption", long_edge=600, from_raw=True)
        with camdrop.Server(self.folder) as server:
            gallery = server.gallery()
            shot = gallery.shot_of(self.upload(server, RAW.name, RAW.read_bytes()).id).id
            self.assertEqual([one.lacks for one in gallery.shots({"held": True}).shots], [["caption"]])
            gallery.set_caption(shot, caption="=h7= scores", crop="0,0,0.5,1", seen={"caption": ""})
            with self.assertRaises(camdrop.AlreadyExistsError):
                gallery.set_caption(shot, caption="Another", seen={"caption": ""})
            caption, copy = gallery.caption(shot), gallery.prepared_copy(shot, "desk")
            self.assertEqual((caption.fields["caption"], caption.destinations[0].obstacle), ("Ada Hill scores", None))
            self.assertEqual((max(copy.width, copy.height), b"Ada Hill scores" in copy.jpeg), (600, True))
            self.assertEqual(gallery.caption_codes(shot).template, {"credit": "Wire"})
            gallery.send_again(shot, "desk")
        (self.folder.path / "copy.jpg").write_bytes(copy.jpeg)
        taken = self.folder.import_caption_template(self.folder.path / "copy.jpg", job="Replay")
        self.assertEqual((taken.fields["credit"], self.folder.remove_roster("home.txt").rosters), ("Wire", []))
        self.assertEqual((self.folder.caption_template().job, camdrop.caption_fields()[0].limit), ("Derby", 2000))

    def test_a_shot_is_shown_rated_and_shared(self):
        self.assertIsNone(self.folder.current_job())
        job = self.folder.start_job("Derby")
        with camdrop.Server(self.folder) as server:
            record, gallery = self.upload(server, RAW.name, RAW.read_bytes()), server.gallery()
            gallery.prepare(record.id)
            [shot] = gallery.shots({"job": "Derby", "photo_type": "RAW"}).shots
            self.assertEqual((gallery.shot(shot.id), gallery.shot_of(record.id)), (shot, shot))
            self.assertEqual((gallery.position(shot.id), gallery.position(shot.id, {"min_rating": 1})), (0, None))
            self.assertEqual((gallery.cameras(), gallery.file(record.id).path), ([shot.camera], record.path))
            self.assertEqual((gallery.picture(shot.picture).width, gallery.exposure(record.id).aperture), (1800, 2.8))
            self.assertEqual(camdrop.picture(RAW, "full").jpeg[-100:], RAW.read_bytes()[-100:])
            self.assertEqual(camdrop.exposure(RAW), gallery.exposure(record.id))

            link = self.folder.add_link("Client", job="Derby", min_rating=3)
            seen, heard = gallery.for_link(link.token), server.subscribe(all_kinds=True)
            self.assertEqual((seen.shots().total, gallery.rate(shot.id, 4).rating), (0, 4))
            self.assertEqual(next(event for event in heard if isinstance(event, events.Rated)).shot, shot.id)
            self.assertIsNone(seen.shot(shot.id).files[0].path)
            self.assertRaises(camdrop.ForbiddenError, seen.rate, shot.id, 5)
            self.assertRaises(camdrop.InvalidError, gallery.rate, shot.id, 2**32 + 1)

            [marked] = gallery.mark(gallery.find(shot.name).id, label="Red", flag="pick")
            self.assertEqual([marked.marks[key] for key in ["stars", "flag", "label"]], ["4", "pick", "red"])
            self.assertEqual([gallery.shots({"label": label}).total for label in ["red", "blue"]], [1, 0])
            changes = (event for event in heard if isinstance(event, events.Marked) and "label" in event.marks)
            self.assertEqual(next(changes).before, {"label": "none", "flag": "none"})
            self.assertEqual([gallery.undo()[0].marks["label"], gallery.redo()[0].marks["label"]], ["none", "red"])
            self.assertEqual(gallery.mark_history(shot.id)[0].value, "4")
            self.assertIn("label", [field.key for field in camdrop.fields("mark")])

            self.assertRaisesRegex(camdrop.NotFoundError, "console", server.share, "127.0.0.1:0")
            server.start_console("127.0.0.1:0")
            bound = server.share("127.0.0.1:0")
            self.assertEqual(server.share_url(link.token), f"http://{bound}/#token={link.token}")
            server.stop_sharing()
            self.assertEqual((server.share_url(link.token), self.folder.links()), (None, [link]))
            self.folder.remove_link("Client")
            self.assertRaises(camdrop.NotFoundError, seen.shots)
        self.assertEqual(self.folder.gallery().write_sidecars().written, 1)
        self.assertGreaterEqual(self.folder.end_job().ended_when, job.started_when)
        self.assertEqual([(job.name, job.running) for job in self.folder.jobs()], [("Derby", False)])

    def test_a_client_picks_and_downloads_and_a_clock_is_shifted(self):
        with camdrop.Server(self.folder) as server:
            record, gallery = self.upload(server, RAW.name, RAW.read_bytes()), server.gallery()
        link = self.folder.add_link("Client", can_pick=True, can_download=True, title="Derby", until="today")
        seen = gallery.for_link(link.token)
        self.assertTrue(seen.set_favourite(record.shot).favourite)
        self.assertEqual(gallery.shots({"favourites": "Client"}).shots[0].favourite_of, ["Client"])
        self.assertEqual(list(seen.all_shots({"favourites": "any"})), seen.shots().shots)
        self.assertEqual(seen.write_zip(self.path / "picks.zip", {"favourites": "any"}).files, 1)
        self.assertEqual(zipfile.ZipFile(self.path / "picks.zip").read(RAW.name), RAW.read_bytes())
        edited = self.folder.edit_link("Client", until=None, studio="Jane")
        self.assertEqual((edited.title, edited.studio, edited.until), ("Derby", "Jane", None))
        [clock] = gallery.shift_clock(gallery.clocks()[0].camera, -(2**32))
        self.assertEqual((clock.shift, gallery.shot(record.shot).clock_shift), (-(2**32), -(2**32)))

    def test_a_form_can_be_built_without_reading_english(self):
        user = {field.key: field for field in camdrop.fields("user")}
        self.assertEqual((user["camera_folders"].type, user["camera_folders"].default), ("choice", "keep"))
        self.assertIn("drop-all", [choice.value for choice in user["camera_folders"].choices])
        self.assertTrue(any(field.not_needed for field in camdrop.fields("profile")))
        self.assertIn("secret", [field.type for field in camdrop.fields("destination")])
        self.assertEqual(camdrop.settings_defaults()["max_sessions"], 512)
        words = camdrop.vocabulary()
        self.assertEqual(words.severities, ["warning", "error"])
        self.assertTrue("fragment" in words.outcomes and "listener" in words.warning_kinds)
        for preset in camdrop.presets():
            self.folder.edit_user("jane", home=preset.home, prefix=preset.prefix)

    def test_the_guide_and_the_folder_picker(self):
        with camdrop.Server(self.folder) as server:
            self.assertEqual(server.guide(camdrop.makers()[0].name).port, server.status().port)
        values = [value for step in self.folder.guide("nikon", password="pw", tls=True).steps for value in step.values]
        self.assertIn(("password", "pw"), [(value.key, value.value) for value in values])
        self.assertEqual(camdrop.make_subfolder(self.path, "Zürich").parent, self.path)
        self.assertIn("Zürich", camdrop.subfolders(self.path).names)
        self.assertIn(Path.home(), [place.path for place in camdrop.places()])
