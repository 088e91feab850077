"""Answers for PyYAML, one JSON line for each on standard input.

{"text": ...} gives the value that PyYAML reads. With "options", it writes that value again and reads its own text.
"""

import base64
import datetime
import json
import sys

import yaml


def tagged(value):
    """JSON that keeps each value exact."""
    if isinstance(value, dict):
        return {"dict": [[key, tagged(item)] for key, item in value.items()]}
    if isinstance(value, list):
        return [tagged(item) for item in value]
    if isinstance(value, bool) or value is None or isinstance(value, str):
        return value
    if isinstance(value, int):
        return {"int": str(value)}
    if isinstance(value, float):
        return {"float": json.dumps(value)}
    if isinstance(value, bytes):
        return {"bytes": base64.b64encode(value).decode()}
    if isinstance(value, datetime.datetime) and value.tzinfo is None:
        return {"date": value.isoformat() + "Z"}
    return {"date": value.isoformat()}


for line in sys.stdin:
    request = json.loads(line)
    try:
        value = yaml.safe_load(request["text"])
    except (yaml.YAMLError, ValueError, IndexError, KeyError, AttributeError):
        print(json.dumps({"refused": True}))
        continue
    answer = {"text": request["text"]}
    if "options" in request:
        answer["text"] = yaml.safe_dump({"one": value, "alias": value}, **request["options"])
        value = yaml.safe_load(answer["text"])
    print(json.dumps({**answer, "value": tagged(value)}))
