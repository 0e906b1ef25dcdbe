"""Stored files on a disk that fails, and in a bucket on a real S3 server."""

import errno
import hashlib
import os

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.storage import default_storage

from citygate import environment
from common.faults import Refused
from core.exchange import originals
from core.exchange.models import InboxFile
from core.scope import unscoped
from incidents.models import Attachment
from incidents.verification import damaged_attachments
from tests import world
from tests.incidents.actions import attach, report

PDF = b"%PDF-1.7 pressure log %%EOF"
DIGEST = hashlib.sha256(PDF).hexdigest()
KEYS = ("test-access", "test-secret")


@pytest.fixture
def s3(settings, monkeypatch, tmp_path):
    from moto.server import ThreadedMotoServer

    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    options = environment.bucket(f"http://127.0.0.1:{server.get_host_and_port()[1]}/records/live/", "", *KEYS)
    settings.MEDIA_ROOT = tmp_path
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "core.exchange.bucket.Bucket", "OPTIONS": options}}
    yield server
    server.stop()


def rows():
    with unscoped():
        return Attachment.objects.count(), InboxFile.objects.count()


@pytest.mark.slow
def test_a_bucket_holds_attachments_shows_damage_and_stores_no_row_while_it_fails(fleet, s3, tmp_path, caplog):
    number, before, tso = report("NOORD"), rows(), world.api("TSO")
    assert attach("NOORD", number, content=PDF).status_code == 503
    assert "NoSuchBucket" in caplog.text and rows() == before

    bucket = default_storage.bucket
    bucket.create()
    content = f"/api/v1/incident-attachments/{attach('NOORD', number, content=PDF).json()['id']}/content/"
    assert [each.key for each in bucket.objects.all()] == [f"live/{DIGEST[:2]}/{DIGEST}"]
    assert (tso.get(content).content, list(damaged_attachments()), list(tmp_path.iterdir())) == (PDF, [], [])
    bucket.put_object(Key=f"live/{DIGEST[:2]}/{DIGEST}", Body=b"altered")
    assert "missing or damaged" in tso.get(content).text and len(list(damaged_attachments())) == 1
    assert originals.read(originals.store(PDF)) == PDF
    assert not originals.is_whole("0" * 64)

    before = rows()
    s3.stop()
    s3._server.server_close()
    answer = tso.post("/api/v1/files/", {"file": world.upload(world.FLEET)}, format="multipart")
    assert answer.status_code == 503 and "Nothing was saved" in answer.text and "127.0.0.1" not in answer.text
    assert rows() == before
    with pytest.raises(originals.StorageFailed):  # which is not the same as a damaged file
        originals.is_whole(DIGEST)


def test_a_file_is_synced_before_it_has_its_name_and_a_full_disk_leaves_nothing(settings, tmp_path, monkeypatch):
    settings.MEDIA_ROOT = tmp_path / "files"
    path, synced = tmp_path / "files" / DIGEST[:2] / DIGEST, []

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Refused, match="disk is full") as refusal:
        originals.store(PDF)
    assert (refusal.value.errno, list(path.parent.iterdir())) == (errno.ENOSPC, [])
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append((os.fstat(descriptor).st_ino, path.exists())))
    originals.store(PDF)
    assert synced == [(each.stat().st_ino, each != path) for each in (path, *path.parents[:3])]


def test_a_buckets_address_and_keys_are_checked_at_the_start():
    options = environment.bucket("https://s3.example:9000/records", "eu-west-1", *KEYS)
    named = [options[name] for name in ("endpoint_url", "bucket_name", "location", "region_name")]
    assert named == ["https://s3.example:9000", "records", "", "eu-west-1"]
    for url in ("s3://records", "https://s3.example", "https://a:hush@s3.example/b", "https://s3.example/b/../c"):
        with pytest.raises(ImproperlyConfigured, match="CITYGATE_S3_URL") as refusal:
            environment.bucket(url, "", *KEYS)
        assert "hush" not in str(refusal.value)
    with pytest.raises(ImproperlyConfigured, match="CITYGATE_S3_SECRET_KEY"):
        environment.bucket("https://s3.example/records", "", "test-access", "")


def test_a_discarded_file_leaves_the_bucket_after_a_day_unless_a_row_names_it(fleet, s3, monkeypatch):
    default_storage.bucket.create()
    attach("NOORD", report("NOORD"), content=PDF)
    other = originals.store(b"expired")
    for sha256 in (DIGEST, other):
        originals.discard(sha256)
    originals.clear_discarded()
    assert (originals.read(other), list(damaged_attachments())) == (b"expired", [])
    monkeypatch.setattr(originals, "GRACE", -originals.GRACE)
    originals.clear_discarded()
    assert [each.key for each in default_storage.bucket.objects.all()] == [f"live/{DIGEST[:2]}/{DIGEST}"]
