"""Keeps the options of the proto, the command and Python from drifting apart."""

from __future__ import annotations

import inspect
import typing

import seifert
from seifert import _codec, _command, _options
from seifert._wording import as_keywords
from seifert.sklearn import BundleCoordinates
from seifert.v1 import service_pb2, tensor_pb2

PROTO = service_pb2.FitOptions.DESCRIPTOR.fields_by_name
ARRAYS = set(tensor_pb2.Arrays.DESCRIPTOR.fields_by_name) - {"samples"}
PYTHON = set(_options.FitKeywords.__optional_keys__)

# The command decides these from the files that it reads and is asked to write.
NO_FLAG = {"extras", "omit_trivializations", "omit_model", "omit_coordinates", "column_names", "base_column_names"}
NO_FLAG |= {"particles", "phase_flipped"}
# In Python these are the attributes and methods of a Result, and the arguments of a Client.
RESULT_FLAGS = {"out", "json", "csv", "fiber_angle", "frames", "classifying_map", "no_report"}


def test_each_option_of_the_proto_has_a_flag_and_a_keyword() -> None:
    assert (set(PROTO) | ARRAYS) - PYTHON == set()
    assert (set(PROTO) | ARRAYS) - NO_FLAG - _command.keywords_of("fit") == set()


def test_each_flag_of_fit_has_a_keyword() -> None:
    connection = _command.keywords_of("decode") - {"model", "canonical_base", "workers", *ARRAYS}
    reading = _command.keywords_of("read")  # any of these is passed on, even if ReadOptions has yet to list it
    assert _command.keywords_of("fit") - PYTHON - reading - connection - RESULT_FLAGS == set()


def test_each_keyword_has_a_flag() -> None:
    other_forms_of_a_cover = {"membership", "set_rows"}
    assert PYTHON - NO_FLAG - other_forms_of_a_cover - _command.keywords_of("fit") == set()


def test_each_choice_is_known_to_the_type_checker() -> None:
    hints = typing.get_type_hints(_options.FitOptions)
    for name, field in PROTO.items():
        if field.enum_type is not None:
            listed = set(typing.get_args(typing.get_args(hints[name])[0]))
            assert listed - {"auto"} == set(_codec.spellings(field.enum_type).values()) - {"given"}, name


def test_each_option_is_described() -> None:
    assert [name for name in PROTO if name not in inspect.getdoc(seifert.fit)] == []


def test_the_scikit_learn_step_has_each_option() -> None:
    unsuited = {
        "distance_matrix",  # a pipeline would have to cut the matrix's columns as it cuts the rows
        "omit_decoder",  # the step has score_samples and inverse_transform
    }
    assert set(PROTO) - NO_FLAG - unsuited - set(BundleCoordinates().get_params()) == set()


def test_advice_is_spelled_as_keywords() -> None:
    advice = "Try --fitter graph, --sets 20 or --distance-matrix first. See --base-space for a--b."
    assert as_keywords(advice) == 'Try fitter="graph", sets=20 or distance_matrix=True first. See base_space for a--b.'
