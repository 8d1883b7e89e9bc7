from tests.bench.reports.labs import first_lab, lab

__all__ = ["first_lab", "lab"]
