"""TenneT's nested JSON, and its retired site's XML, as flat records."""

from typing import Any

from lxml import etree

from pipelines.errors import FileError


def points_of(content: Any) -> list[dict[str, Any]] | None:
    """Each point, with its series' unit. None if this is no reply of TenneT's."""
    response = content.get("Response") if isinstance(content, dict) else None
    if not isinstance(response, dict) or not {"TimeSeries", "informationType"} & response.keys():
        return None
    return [
        point | {name: value for name, value in series.items() if name.endswith("Unit_name")}
        for series in _objects(response, "TimeSeries")
        for period in _objects(series, "Period")
        for point in _objects(period, "Points")
    ]


def _objects(parent: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """One object may stand where a list could."""
    found = parent.get(name) or []
    listed = found if isinstance(found, list) else [found]
    if not all(isinstance(each, dict) for each in listed):
        raise FileError(f"the field {name!r} holds no objects; its format may have changed")
    return listed


def records_of(root: etree._Element) -> list[dict[str, Any]]:
    if root.get("provider") != "TenneT":
        return []
    return [{str(field.tag): field.text for field in record} for record in root.iter("Record")]
