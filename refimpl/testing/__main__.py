"""The reference as a candidate: one request a line in, one answer a line out."""

import json
import sys

from refimpl.spec.errors import RefimplError
from refimpl.testing.cases import parse_request
from refimpl.testing.reference import answer_to

if __name__ == "__main__":
    for line in sys.stdin:
        try:
            print(json.dumps(answer_to(parse_request(line))), flush=True)
        except RefimplError as error:
            print(json.dumps({"error": str(error)}), flush=True)
