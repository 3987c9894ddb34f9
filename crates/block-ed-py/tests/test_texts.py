"""Files, grammars and pickles."""

import gzip
import pickle

import block_ed
import pytest


@pytest.mark.parametrize(
    ("unit", "split"),
    [(None, str), ("byte", str.encode), ("word", str.split), ("line", str.splitlines)],
)
def test_a_text_acts_as_its_symbols(tmp_path, unit, split):
    content = "né à Paris\nmort à Lyon\n" * 40
    (tmp_path / "life.gz").write_bytes(gzip.compress(content.encode()))
    text, symbols = block_ed.read(tmp_path / "life.gz", unit=unit), split(content)
    text.save(tmp_path / "life.slp")
    for form in (text, pickle.loads(pickle.dumps(text)), block_ed.read(tmp_path / "life.slp")):
        assert len(form) == len(symbols)
        for key in (
            0,
            -1,
            slice(3, 9),
            slice(None),
            slice(9, 3),
            slice(-5, 2, -7),
            slice(1, 999, 4),
        ):
            assert form[key] == symbols[key]
        assert block_ed.distance(form, symbols[1:]) == 1
        with pytest.raises(IndexError):
            form[len(symbols)]


def test_records_and_notes(tmp_path):
    (tmp_path / "genes.fa").write_text(">one\nacgt\n>two\nAC-GT\n")
    (tmp_path / "bare.txt").write_text("acgt\n")
    one, two = block_ed.read_records(tmp_path / "genes.fa")
    assert (one.name, one[:]) == ("one", "ACGT")
    assert block_ed.read(tmp_path / "genes.fa", record=2, ungap=True)[:] == "ACGT"
    with pytest.raises(ValueError, match="2 records"):
        block_ed.read(tmp_path / "genes.fa")
    assert block_ed.distance(one, two) == 0
    assert block_ed.read(tmp_path / "genes.fa", record=2, keep_gaps=True)[:] == "AC-GT"
    with pytest.raises(ValueError, match='format="residues"'):
        block_ed.distance(one, block_ed.read(tmp_path / "bare.txt"))


def test_u_is_t_among_bases(tmp_path):
    (tmp_path / "genes.fa").write_text(">d\nGGATTACA\n>r\nggauuaca\n>s\nMLQGCUG\n>t\nMLQGCTG\n")
    dna, rna, seleno, threo = block_ed.read_records(tmp_path / "genes.fa")
    for form in (rna, pickle.loads(pickle.dumps(rna)), block_ed.compress(rna)):
        assert form[:] == "GGAUUACA"
        for other in (dna, "GGAUUACA", b"GGATTACA"):
            assert block_ed.distance(form, other) == 0
        assert block_ed.distance(form, dna, ignore_case=True) == 0
    assert block_ed.distance("GAU", "gat", ignore_case=True) == 1
    assert block_ed.distance(seleno, threo) == 1
    assert block_ed.distance("GAU", "GAT") == 1
    costs = {(a, b): int(a != b) for a in "ACGTU" for b in "ACGTU"}
    assert block_ed.distance(rna, dna, costs=costs, gap=9) == 2


def test_a_mask_survives_a_pickle(tmp_path):
    for name in "12":
        (tmp_path / name).write_text(f"pid {name}\nexit\n")
    a, b = (block_ed.read(tmp_path / name, unit="line", mask=r"\d+") for name in "12")
    b = pickle.loads(pickle.dumps(b))
    assert (block_ed.distance(a, b), b[0]) == (0, "pid 2")


def test_giants_are_never_expanded():
    a, b = (block_ed.grammar(f'S -> "{unit}"^100000000000') for unit in ("GATTACA", "GATCACA"))
    alignment = block_ed.align(a, pickle.loads(pickle.dumps(b)))
    assert (alignment.distance, alignment.counts.replaced, a[-3:]) == (10**11, 10**11, "ACA")
    assert alignment.opcodes(2) == [("equal", 0, 3, 0, 3), ("replace", 3, 4, 3, 4)]
    for too_much in (
        lambda: a[:],
        lambda: alignment.cigar,
        alignment.opcodes,
        lambda: pickle.dumps(alignment),
    ):
        with pytest.raises(MemoryError):
            too_much()


def test_bad_files(tmp_path):
    with pytest.raises(FileNotFoundError):
        block_ed.read(tmp_path / "absent")
    with pytest.raises(OSError):
        block_ed.read(tmp_path)
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"text" * 99)[:-9])
    with pytest.raises(ValueError, match="cut.gz"):
        block_ed.read(tmp_path / "cut.gz")
    with pytest.raises(ValueError, match="slp"):
        block_ed.compress("abc").save(tmp_path / "cut.gz")
