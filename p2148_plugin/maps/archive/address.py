"""Where ITU publishes the maps."""

from __future__ import annotations

ITU_URL = "https://www.itu.int/dms_pubrec/itu-r/rec/p/R-REC-P.2148-0-202208-I!!ZIP-E.zip"
ITU_PAGE = "https://www.itu.int/rec/R-REC-P.2148"
