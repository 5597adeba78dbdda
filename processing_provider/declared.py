"""The Processing parameter of a declared option, and its value in a run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..p2148_plugin.basics.errors import InputError
from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.basics.options import Kind, Option

if TYPE_CHECKING:
    from .call import Call

TERRAIN_WIDGET = "p2148_terrain"
_REAL_NUMBERS = (Kind.NUMBER, Kind.LATITUDE, Kind.LONGITUDE, Kind.TERRAIN)


def parameter_for(option: Option, opens_with: object = None) -> Any:
    """Make the option's parameter. Its dialog shows `opens_with` at first, but a script still gets the default."""
    parameter = _bare_parameter(option)
    parameter.setHelp(tr(option.description))
    if option.is_advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    if option.kind is Kind.TERRAIN:
        widget = {"class": f"{__package__}.terrain_widget.DialogTerrain", "widget_type": TERRAIN_WIDGET}
        parameter.setMetadata({"widget_wrapper": widget})
    if opens_with is None:
        opens_with = option.opens_with
    if opens_with is not None:
        parameter.setGuiDefaultValueOverride(_as_qgis_takes_it(option, opens_with))
    return parameter


def _bare_parameter(option: Option) -> Any:
    name, label, kind = option.id, option.title(), option.kind
    default = _as_qgis_takes_it(option, option.default)
    may_be_empty = not option.is_required
    may_be_unset = may_be_empty and default is None
    if kind in _REAL_NUMBERS:
        # With no bounds: the dialog would clamp to them silently, where the job explains.
        return QgsProcessingParameterNumber(
            name, label, QgsProcessingParameterNumber.Type.Double, default, may_be_unset
        )
    if kind is Kind.WHOLE_NUMBER:
        return QgsProcessingParameterNumber(name, label, defaultValue=default, optional=may_be_unset, minValue=0)
    if kind is Kind.SWITCH:
        return QgsProcessingParameterBoolean(name, label, default)
    if kind is Kind.CHOICE:
        labels = [tr(text) for text in option.choices.values()]
        return QgsProcessingParameterEnum(name, label, labels, defaultValue=default, optional=may_be_unset)
    if kind is Kind.FIELD:
        return QgsProcessingParameterField(name, label, parentLayerParameterName=option.parent, optional=may_be_empty)
    if kind is Kind.BAND:
        # Optional, or QGIS 3.22 would demand it in spite of its default.
        return QgsProcessingParameterBand(name, label, default, option.parent, optional=True)
    if kind is Kind.FOLDER:
        return QgsProcessingParameterFile(name, label, QgsProcessingParameterFile.Behavior.Folder, optional=True)
    if kind is Kind.EXTENT:
        return QgsProcessingParameterExtent(name, label, optional=True)
    if kind is Kind.CRS:
        return QgsProcessingParameterCrs(name, label, default, optional=True)
    return QgsProcessingParameterString(name, label, default or None, optional=may_be_empty)


def _as_qgis_takes_it(option: Option, value: Any) -> Any:
    if option.kind is Kind.CHOICE and value is not None:
        return list(option.choices).index(value)
    return value


def value_in(call: Call, option: Option) -> Any:
    """Return the option's value as the jobs take it. An extent and a CRS are QGIS's own, and are read apart."""
    name, kind = option.id, option.kind
    if kind in _REAL_NUMBERS:
        return call.optional_number(name) if option.default is None else call.number(name)
    if kind is Kind.WHOLE_NUMBER:
        number = call.optional_number(name)
        return option.default if number is None else _whole(option, number)
    if kind is Kind.BAND:
        return max(int(call.number(name)), 1)  # "Not set" is −1
    if kind is Kind.SWITCH:
        return call.flag(name)
    if kind is Kind.CHOICE:
        return list(option.choices)[call.choice(name)] if call.given(name) else option.default
    if kind is Kind.PROBABILITIES:
        from ..p2148_plugin.maps.probabilities import parse_probabilities

        return parse_probabilities(call.text(name))
    if kind is Kind.FOLDER:
        return call.path(name)
    if kind in (Kind.EXTENT, Kind.CRS):
        return None
    return option.checked(call.text(name))


def _whole(option: Option, number: float) -> int:
    if not number.is_integer():
        raise InputError("'{name}' takes a whole number.", name=tr(option.label))
    return int(number)
