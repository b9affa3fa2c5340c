"""The outputs of a tensegrity."""

from collections.abc import Collection

from strutwork.model.tensegrity.job import TensegrityJob

EXPORTS: dict[str, tuple[str, str]] = {}
OF_EACH_DESIGN = {
    ".dxf": "tensegrity.dxf",
    ".vtu": "tensegrity.vtu",
    "-members.csv": "tensegrity.members_csv",
    "-cutting-list.csv": "tensegrity.cutting_list",
    "-opensees.py": "script",
    ".json": "result_json",
}


def files_of(rank: int) -> dict[str, str]:
    """Those of a design after the best, each with the module that writes it."""
    return {f"design-{rank}{ending}": module for ending, module in OF_EACH_DESIGN.items()}


def further_files(job: TensegrityJob, export: Collection[str]) -> dict[str, str]:
    names = [name for rank in range(2, job.designs + 1) for name in files_of(rank)]
    return {"cutting-list.csv": "cutting_list"} | dict.fromkeys(names, "alternatives")
