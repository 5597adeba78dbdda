"""A transport on QGIS's network manager, so that its proxy and certificate settings apply."""

from __future__ import annotations

import time
from typing import Any

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..basics.i18n import tr
from ..basics.limits import TIMEOUT
from ..files.transfer import LONGEST_REASON, Receiver, Request, TransferFailed, refusal

_POLL_MILLISECONDS = 50


def qgis_timeout() -> float:
    """Return the timeout of QGIS's network settings, in seconds."""
    return QgsNetworkAccessManager.timeout() / 1000 or TIMEOUT


def fetch_with_qgis(asked: Request, receive: Receiver) -> None:
    """Pass the answer to `receive`, piece by piece. Qt asks for gzip, and unpacks it."""
    reply = QgsNetworkAccessManager.instance().get(_qt_request(asked))
    loop = QEventLoop()
    timer = QTimer()
    timer.timeout.connect(loop.quit)
    reply.finished.connect(loop.quit)
    timer.start(_POLL_MILLISECONDS)
    last_heard = time.monotonic()
    complaint = b""
    try:
        while True:
            loop.exec()
            status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
            chunk = bytes(reply.readAll()) if status and reply.isOpen() else b""
            if not status:
                receive(b"", None)  # which lets the user cancel
            elif status == 200:
                receive(chunk, _whole_length(reply))
            else:
                complaint += chunk
                if reply.isFinished() or len(complaint) > LONGEST_REASON:
                    raise refusal(asked, status, complaint, bytes(reply.rawHeader(b"Location")).decode("latin-1"))
                receive(b"", None)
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


def _qt_request(asked: Request) -> Any:
    attribute = QNetworkRequest.Attribute
    request = QNetworkRequest(QUrl(asked.url))
    for name, value in asked.secret_headers.items():
        request.setRawHeader(name.encode(), value.encode())
    request.setAttribute(attribute.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.ManualRedirectPolicy)
    request.setAttribute(attribute.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork)
    request.setAttribute(attribute.CacheSaveControlAttribute, False)
    return request


def _whole_length(reply: Any) -> Any:
    """Return the number of bytes to expect, or None. A packed answer states only its packed length."""
    if reply.hasRawHeader(b"Content-Encoding"):
        return None
    return reply.header(QNetworkRequest.KnownHeaders.ContentLengthHeader)
