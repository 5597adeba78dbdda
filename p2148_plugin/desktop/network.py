"""A transport on QGIS's network manager, so that its proxy and certificate settings apply."""

from __future__ import annotations

import time

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..basics.i18n import tr
from ..maps.archive.transfer import TIMEOUT, Receiver, TransferFailed

_POLL_MILLISECONDS = 50


def qgis_timeout() -> float:
    """In seconds."""
    return QgsNetworkAccessManager.timeout() / 1000 or TIMEOUT


def fetch_with_qgis(url: str, receive: Receiver, timeout: float) -> None:
    attribute = QNetworkRequest.Attribute
    request = QNetworkRequest(QUrl(url))
    request.setAttribute(attribute.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy)
    request.setAttribute(attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork)
    request.setAttribute(attribute.CacheSaveControlAttribute, False)
    reply = QgsNetworkAccessManager.instance().get(request)
    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(loop.quit)
    reply.finished.connect(loop.quit)
    timer.start(_POLL_MILLISECONDS)
    last_heard = time.monotonic()
    try:
        while True:
            loop.exec()
            status = reply.attribute(attribute.HttpStatusCodeAttribute)
            if status and status >= 400:
                raise TransferFailed(f"HTTP {status}", status)
            chunk = bytes(reply.readAll()) if status == 200 and reply.isOpen() else b""
            receive(chunk, reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader) if status == 200 else None)
            if reply.isFinished():
                break
            if chunk:
                last_heard = time.monotonic()
            elif time.monotonic() - last_heard > timeout:
                raise TransferFailed(tr("timed out"))
        if reply.error() != QNetworkReply.NetworkError.NoError:
            raise TransferFailed(reply.errorString())
    finally:
        timer.stop()
        reply.abort()
        reply.deleteLater()
