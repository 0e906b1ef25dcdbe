from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import world
from tests.compliance.records.actions import attach, check, control, page, pdf, post, refused, rows
from tests.pages import text_of
from tests.stations.actions import Form, meter

MIB = 2**20


def padded(size):
    return SimpleUploadedFile("scan.pdf", b"%PDF-".ljust(size - 5) + b"%%EOF")


def turned_away(file, party="TSO", **record):
    return refused(party, "post", "attachments/", record | {"attachment": file}, format="multipart")


def test_the_content_decides_the_type_and_the_file_comes_back_as_a_download(noord):
    pk, photo = control("NOORD"), b"\x89PNG\r\n\x1a\n<script> IEND"
    Form(noord, "control-attach", pk).save(attachment=SimpleUploadedFile("Chênée.html", photo, "text/html"))
    (row,) = rows("attachments", control=pk)
    assert (row["name"], row["content_type"], row["size"]) == ("Chênée.html.png", "image/png", len(photo))
    for answer in (
        page(world.portal("NOORD", "reader"), "attachment", row["id"]),
        world.api("NOORD").get(f"/api/v1/attachments/{row['id']}/content/"),
    ):
        assert (answer.content, answer["Content-Type"]) == (photo, "image/png")
        assert answer["Content-Disposition"].startswith("attachment;")


def test_a_file_of_another_type_cut_short_too_large_or_there_already_is_refused(fleet):
    pk = control()
    attach(padded(10 * MIB), control=pk)
    attach(pdf(), control=pk)
    wrong = (SimpleUploadedFile("a.pdf", data) for data in (b"", b"<html>%%EOF", b"%PDF-1.4 cut sh"))
    for file in (*wrong, padded(10 * MIB + 1), pdf("again.pdf")):
        assert turned_away(file, control=pk) == (400, "attachment")


def test_a_record_takes_twenty_attachments(fleet):
    pk = control()
    for number in range(20):
        attach(pdf(content=number), control=pk)
    assert turned_away(pdf(), control=pk) == (400, "attachment")


def test_a_control_is_not_stored_when_its_certificate_is_refused(noord):
    form = Form(noord, "control-add", meter("N-3"))
    answer = form.post(
        date="2026-10-01", kind="revision", outcome="pass", attachment=SimpleUploadedFile("a.pdf", b"text")
    )
    assert (answer.status_code, list(answer.context["form"].errors)) == (400, ["attachment"])
    assert rows("controls", date="2026-10-01") == []


def test_another_dso_neither_reads_nor_adds_and_a_dso_adds_nothing_to_a_series_check(client, fleet):
    pk = control()
    address = reverse("attachment", args=[attachment := attach(pdf(), control=pk)])
    assert (world.portal("ZUID").get(address).status_code, client.get(address).status_code) == (404, 302)
    assert world.api("ZUID").get(f"/api/v1/attachments/{attachment}/content/").status_code == 404
    assert rows("attachments", "ZUID") == []
    assert turned_away(pdf(content="two"), "ZUID", control=pk) == (400, "control")
    assert turned_away(pdf(), "NOORD", series_check=check()) == (403, "detail")


def test_a_file_that_was_signed_stays_and_a_later_one_is_marked_and_can_go(tso):
    pk = control()
    signed = attach(pdf("signed.pdf"), control=pk)
    post("TSO", f"controls/{pk}/issue")
    later = attach(pdf("later.pdf", "two"), control=pk)
    assert "signed.pdf later.pdf Added after signing" in text_of(page(tso, "control", pk))
    assert refused("TSO", "delete", f"attachments/{signed}/")[0] == 400
    Form(tso, "attachment-delete", later).save()
    assert [row["id"] for row in rows("attachments")] == [signed]
