"""Downloading and verifying the stored files of annexes and installations."""

from collections.abc import Iterator

from django.http import Http404, HttpResponse

from compliance.agreements.models import AnnexVersion, RecompressionDocument, WithFile
from core.exchange import originals
from core.scope import unscoped
from core.ui.downloads import download


def as_download(row: WithFile) -> HttpResponse:
    if not row.sha256:
        raise Http404
    return download(originals.read(row.sha256), row.name, row.content_type)


def damaged_files() -> Iterator[str]:
    """Yield a line for `citygate verify` for each stored file that is missing or altered."""
    with unscoped():
        signed = list(AnnexVersion.objects.exclude(sha256="").values_list("dso__code", "annex", "edition", "sha256"))
        documents = list(RecompressionDocument.objects.values_list("installation__station__code", "name", "sha256"))
    for dso, annex, edition, sha256 in signed:
        if not originals.is_whole(sha256):
            yield f"The signed file of annex {annex}, version {edition}, of {dso} is missing or altered."
    for station, name, sha256 in documents:
        if not originals.is_whole(sha256):
            yield f"The recompression document {name} of station {station} is missing or altered."
