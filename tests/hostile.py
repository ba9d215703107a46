"""A game whose labels are markup in every format."""

LABELS = ["</script><script>x()", '=1+"2"\'s', "_a_b% & #1", "$x^$ \\input{y}"]
_FIRST, _SECOND, _LEFT, _RIGHT = LABELS

HOSTILE = {
    "title": _FIRST,
    "start": "new",
    "horizon": 2,
    "moves": [
        *(["new", request, answer, answer, 1] for request in (_FIRST, _SECOND) for answer in (_LEFT, _RIGHT)),
        *(
            [state, request, state, state, 1 + ((state == _LEFT) == (request == _FIRST))]
            for state in (_LEFT, _RIGHT)
            for request in (_FIRST, _SECOND)
        ),
    ],
}
