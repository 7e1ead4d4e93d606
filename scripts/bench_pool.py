"""Times `check_pool` on dual-index sample sheets of one lane, and its refusal of one that is too large."""

import random
import tempfile
import time
from pathlib import Path

from campaign.errors import InputError
from campaign.operations.check_pool.pool import MAX_LANE_SAMPLES, check_pool

SIZES = (1_000, 10_000, MAX_LANE_SAMPLES, 1_000_000)
INDEX_LENGTH = 10


def sample_sheet(size: int) -> str:
    draw = random.Random(size)
    indexes = ["".join(draw.choices("ACGT", k=INDEX_LENGTH)) for _ in range(2 * min(size, MAX_LANE_SAMPLES))]
    rows = (
        f"1,s{i},{indexes[2 * i % len(indexes)]},{indexes[(2 * i + 1) % len(indexes)]}\n" for i in range(size)
    )
    return "[Data]\nLane,Sample_ID,index,index2\n" + "".join(rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sheet.csv")
        for size in SIZES:
            path.write_text(sample_sheet(size))
            start = time.process_time()
            try:
                answer = f"{check_pool(path, chemistry='xleap').lanes[0].collision_count} collisions"
            except InputError:
                answer = "refused"
            print(f"{size:>9,} samples  {time.process_time() - start:5.2f} s of CPU  {answer}")


if __name__ == "__main__":
    main()
