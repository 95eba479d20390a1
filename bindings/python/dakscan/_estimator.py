"""An estimator in scikit-learn's style, without depending on it."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import DakError
from ._offline import segment
from ._options import MIDRANK, RAISE


@dataclass(eq=False)
class Segmenter:
    """:func:`segment` as an estimator, with the same parameters.

    `predict` gives the locations, without the end of the data that ruptures appends. After `fit`, they are also in
    `locations_`, and `result_` is the whole result.
    """

    n_changes: int | None = None
    alpha: float = 0.05
    min_size: int = 2
    max_lag: int = 0
    permutations: int = 999
    seed: int = 0
    ties: str = MIDRANK
    nan_policy: str = RAISE
    threads: int | None = None
    serial: str = "auto"

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def set_params(self, **params: Any) -> "Segmenter":
        for name in params.keys() - self.get_params().keys():
            raise DakError(f"Segmenter has no parameter {name!r}; it has {', '.join(self.get_params())}")
        vars(self).update(params)
        return self

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn asks for these, from its version 1.6."""
        from sklearn.utils import InputTags, Tags, TargetTags

        return Tags(estimator_type=None, target_tags=TargetTags(required=False),
                    input_tags=InputTags(one_d_array=True, sparse=True, allow_nan=self.nan_policy == "omit"))

    def fit(self, X: Any, y: Any = None) -> "Segmenter":
        self.result_ = segment(X, **self.get_params())
        self.locations_ = np.array(self.result_.locations, dtype=np.int64)
        return self

    def predict(self, X: Any = None) -> NDArray[np.int64]:
        """The changes in `X`, or in the fitted data. Fitting learns nothing that carries over to other data."""
        if X is not None:
            return np.array(segment(X, **self.get_params()).locations, dtype=np.int64)
        if not hasattr(self, "locations_"):
            raise DakError("the Segmenter is not fitted; call fit first, or pass the data")
        return self.locations_

    def fit_predict(self, X: Any, y: Any = None) -> NDArray[np.int64]:
        return self.fit(X).predict()
