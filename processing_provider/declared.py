"""The Processing parameter of a declared option."""

from __future__ import annotations

from typing import Any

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

from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.basics.options import REAL_NUMBERS, Kind, Option

TERRAIN_WIDGET = "p2148_terrain"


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
    if kind in REAL_NUMBERS:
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
