"""Copies the rows of Parquet files whose text has any of a list of words, a file to a task on Dask.

It needs ``pip install distributed 'pyarrow>=17' tqdm``. The workers of a remote scheduler need bmsearch and
pyarrow too, and must see the files at the same paths. It prints the rows kept of each file, and exits
with 0 if it kept any, 1 if not, and 2 on an error. A file whose kept rows cannot be written as they
were read is an error.
"""

import argparse
import logging
import sys
from collections.abc import Iterator
from inspect import signature
from pathlib import Path

from dask_common import Parser, connect, fail, read_list, show_progress

try:
    import pyarrow as pa  # type: ignore[import-untyped]
    from pyarrow import compute, parquet

    from bmsearch import SearcherSet
except ImportError as missing:
    fail(missing)

# The microseconds on either side of 1970 whose nanoseconds all fit in 64 bits.
NANOSECONDS_REACH = 2**63 // 1000 - 1


def without_views(field: pa.Field) -> pa.Field:
    """pyarrow cannot filter views, nor write them in a struct. Parquet stores both forms alike."""
    kind = field.type
    children = [without_views(kind.field(index)) for index in range(kind.num_fields)]
    if pa.types.is_string_view(kind):
        kind = pa.large_string()
    elif pa.types.is_binary_view(kind):
        kind = pa.large_binary()
    elif pa.types.is_struct(kind):
        kind = pa.struct(children)
    elif pa.types.is_map(kind):
        kind = pa.map_(*children[0].type, keys_sorted=kind.keys_sorted)
    elif pa.types.is_list(kind):
        kind = pa.list_(*children)
    elif pa.types.is_large_list(kind):
        kind = pa.large_list(*children)
    elif pa.types.is_fixed_size_list(kind):
        kind = pa.list_(*children, kind.list_size)
    return field.with_type(kind)


def kept_rows(words: SearcherSet, column: str, batch: pa.RecordBatch) -> pa.RecordBatch:
    schema = pa.schema(map(without_views, batch.schema))
    return batch.cast(schema).filter(words.contains_each(batch[column]))


def timestamps_in(array: pa.Array) -> Iterator[pa.Array]:
    """Its arrays of timestamps, at any depth."""
    if isinstance(array, pa.TimestampArray):
        yield array
    elif isinstance(array, pa.ExtensionArray):
        yield from timestamps_in(array.storage)
    elif isinstance(array, pa.StructArray):
        for field in array.flatten():
            yield from timestamps_in(field)
    elif array.type.num_fields:
        yield from timestamps_in(array.values)


def int96_unit(words: SearcherSet, column: str, source: Path) -> str:
    """The unit in which the kept rows' INT96 timestamps are read exactly.

    Arrow has 64 bits for one. As nanoseconds it silently wraps outside the years 1677 to 2262, and as
    microseconds it loses three digits. Reading it both ways shows which would happen.
    """
    wraps = loses_digits = False
    with (
        parquet.ParquetFile(source, coerce_int96_timestamp_unit="ns") as fine,
        parquet.ParquetFile(source, coerce_int96_timestamp_unit="us") as coarse,
    ):
        fields = zip(fine.schema_arrow, coarse.schema_arrow, strict=True)
        names = [one.name for one, other in fields if one != other]
        if not names:
            return "ns"
        readers = (file.iter_batches(columns=[column, *names]) for file in (fine, coarse))
        for batches in zip(*readers, strict=True):
            kept = (kept_rows(words, column, batch).select(names) for batch in batches)
            leaves = (timestamps_in(rows.to_struct_array()) for rows in kept)
            for nanos, micros in zip(*leaves, strict=True):
                if nanos.type != micros.type:
                    nanos, micros = nanos.view(pa.int64()), micros.view(pa.int64())
                    wraps |= (compute.max(compute.abs(micros)).as_py() or 0) > NANOSECONDS_REACH
                    # The product wraps just as the nanoseconds did.
                    loses_digits |= not compute.multiply(micros, 1000).equals(nanos)
    if wraps and loses_digits:
        raise ValueError(
            "its INT96 timestamps have both nanoseconds and dates outside 1677 to 2262, "
            "and Arrow can hold only one or the other"
        )
    return "us" if wraps else "ns"


def can_write_int96() -> bool:
    """Older releases of pyarrow garble a time before 1970 in that form."""
    table, sink = pa.table({"time": pa.array([-1], pa.timestamp("us"))}), pa.BufferOutputStream()
    parquet.write_table(table, sink, use_deprecated_int96_timestamps=True)
    with parquet.ParquetFile(sink.getvalue(), coerce_int96_timestamp_unit="us") as file:
        return bool(file.read().equals(table))


def writer_options(schema: parquet.ParquetSchema) -> dict[str, bool]:
    """What pyarrow must be told to keep the types of times. Each option serves every column."""
    physical_types = {leaf.physical_type for leaf in schema}
    logical_types = {str(leaf.logical_type).split(",")[0] for leaf in schema}
    options = {}
    if "INT96" in physical_types and not any(it.startswith("Timestamp") for it in logical_types):
        options["use_deprecated_int96_timestamps"] = can_write_int96()
    # A pyarrow without this option marks every time as UTC.
    has_option = "write_time_adjusted_to_utc" in signature(parquet.ParquetWriter).parameters
    if has_option and "Time(isAdjustedToUTC=true" in logical_types:
        options["write_time_adjusted_to_utc"] = True
    return options


def check_types(read: parquet.ParquetSchema, written: parquet.ParquetSchema) -> None:
    """Arrow takes a type that it lacks, such as an interval, for plain bytes."""
    for old, new in zip(read, written, strict=True):
        was, became = old.logical_type, new.logical_type
        is_lost = became.type == "NONE" and was.type not in ("NONE", "INT")
        if is_lost or (was.type == "TIME" and str(was) != str(became)):
            raise ValueError(f"pyarrow cannot write column {old.path!r} with its type, {was}")


def filter_file(words: SearcherSet, column: str, source: Path, target: Path) -> tuple[int, int]:
    """Returns the rows kept and the rows read. The target appears only once it is whole."""
    partial, kept = target.with_name(f".{target.name}.partial"), 0
    if column not in (names := parquet.read_schema(source).names):
        raise ValueError(f"no column {column!r}; it has {', '.join(names)}")
    unit = int96_unit(words, column, source)
    try:
        with parquet.ParquetFile(source, coerce_int96_timestamp_unit=unit) as file:
            options = writer_options(file.schema)
            schema = pa.schema(map(without_views, file.schema_arrow))
            with parquet.ParquetWriter(partial, schema, store_schema=False, **options) as writer:
                # This has the source's own Arrow schema, if any, and so readers get its views back.
                writer.add_key_value_metadata(file.metadata.metadata or {})
                for batch in file.iter_batches():
                    rows = kept_rows(words, column, batch)
                    kept += len(rows)
                    if len(rows):
                        writer.write_batch(rows)
            check_types(file.schema, parquet.read_metadata(partial).schema)
            partial.rename(target)
            return kept, file.metadata.num_rows
    finally:
        partial.unlink(missing_ok=True)


def read_words(path: str) -> list[str]:
    """Space around a word is seldom meant, and would silently keep it from matching."""
    try:
        words = [word for line in read_list(path) if (word := line.decode().strip())]
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not Unicode text; save it as UTF-8") from None
    if not words:
        raise ValueError(f"{path} has no words")
    return words


def targets_of(sources: list[Path], directory: Path) -> dict[Path, Path]:
    """Maps each target to its source. No file is ever overwritten."""
    targets: dict[Path, Path] = {}
    for source in sources:
        target = directory / source.name
        if target in targets:
            raise ValueError(f"{targets[target]} and {source} would both be written to {target}")
        if target.exists():
            raise ValueError(f"{target} already exists")
        targets[target] = source
    return targets


def filter_files(arguments: argparse.Namespace) -> bool:
    words = SearcherSet(
        [word for path in arguments.lists for word in read_words(path)],
        ignore_case=arguments.ignore_case,
        whole_words=arguments.whole_words,
    )
    targets = targets_of(arguments.files, arguments.output)
    arguments.output.mkdir(parents=True, exist_ok=True)

    kept_any, problems = False, []
    with connect(arguments.scheduler) as client:
        futures = [
            client.submit(
                filter_file,
                words,
                arguments.column,
                source.absolute(),
                target.absolute(),
                pure=False,
            )
            for target, source in targets.items()
        ]
        show_progress(futures, "file")
        for source, future in zip(targets.values(), futures, strict=True):
            if future.status == "error":
                problems.append(f"{source}: {future.exception()}")
                continue
            kept, read = future.result()
            print(f"{source}: kept {kept} of {read} rows")
            kept_any |= kept > 0
    sys.stdout.flush()
    if problems:
        fail("; ".join(problems))
    return kept_any


def main() -> int:
    parser = Parser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "-f", dest="lists", action="append", required=True, metavar="LIST", help="a word to a line"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIRECTORY")
    parser.add_argument("-c", "--column", default="text", help="default: text")
    parser.add_argument("-i", "--ignore-case", action="store_true")
    parser.add_argument("-w", "--whole-words", action="store_true")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="default: a cluster on loopback")
    arguments = parser.parse_intermixed_args()
    # Dask would log a traceback for each file that fails.
    logging.disable()
    try:
        return 0 if filter_files(arguments) else 1
    except Exception as error:  # noqa: BLE001
        fail(str(error) or repr(error))


if __name__ == "__main__":
    sys.exit(main())
