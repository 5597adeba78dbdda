"""A transport on QGIS's network manager, so that its proxy and certificate settings apply."""

from __future__ import annotations

import time

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..basics.i18n import tr
from ..files.transfer import LONGEST_REASON, TIMEOUT, Receiver, Request, TransferFailed, refusal

_POLL_MILLISECONDS = 50


def qgis_timeout() -> float:
    """In seconds."""
    return QgsNetworkAccessManager.timeout() / 1000 or TIMEOUT


def fetch_with_qgis(asked: Request, receive: Receiver) -> None:
    """Qt asks for gzip, and unpacks it."""
    attribute = QNetworkRequest.Attribute
    request = QNetworkRequest(QUrl(asked.url))
    for name, value in asked.secret_headers.items():
        request.setRawHeader(name.encode(), value.encode())
    request.setAttribute(attribute.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.ManualRedirectPolicy)
    request.setAttribute(attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork)
    request.setAttribute(attribute.CacheSaveControlAttribute, False)
    reply = QgsNetworkAccessManager.instance().get(request)
    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(loop.quit)
    reply.finished.connect(loop.quit)
    timer.start(_POLL_MILLISECONDS)
    last_heard, complaint = time.monotonic(), b""
    try:
        while True:
            loop.exec()
            status = reply.attribute(attribute.HttpStatusCodeAttribute)
            chunk = bytes(reply.readAll()) if status and reply.isOpen() else b""
            if status and status != 200:
                complaint += chunk
                if reply.isFinished() or len(complaint) > LONGEST_REASON:
                    raise refusal(asked, status, complaint, bytes(reply.rawHeader(b"Location")).decode("latin-1"))
                receive(b"", None)
            else:
                is_plain = status and not reply.hasRawHeader(b"Content-Encoding")
                receive(chunk, reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader) if is_plain else None)
            if reply.isFinished():
                break
            if chunk:
                last_heard = time.monotonic()
            elif time.monotonic() - last_heard > asked.timeout:
                raise TransferFailed(tr("timed out"))
        if reply.error() != QNetworkReply.NetworkError.NoError:
            raise TransferFailed(reply.errorString())
    finally:
        timer.stop()
        reply.abort()
        reply.deleteLater()
