"""Made-up tables whose rows are numbered or named, as R and pandas write them."""

import pytest

from societal_lib.core.errors import InputError
from societal_lib.readers.statistics.lookup import read_lookup
from societal_lib.readers.statistics.reading import read_bands

RISKS = {
    "write.csv": '"","age","risk"\n"1",40,0.1\n"2",50,0.2\n"3",60,0.3\n',
    "write.table": '"age" "risk"\n"1" 40 0.1\n"2" 50 0.2\n"3" 60 0.3\n',
    "write.table with decimal commas": '"age";"risk"\r\n"1";40;0,1\r\n"2";50;0,2\r\n"3";60;0,3\r\n',
    "to_csv": ",age,risk\n0,40,0.1\n1,50,0.2\n2,60,0.3\n",
    "printed": "   age  risk\n0   40   0.1\n1   50   0.2\n2   60   0.3\n",
    "numbered by hand": "No.,age,risk\n1,40,0.1\n2,50,0.2\n3,60,0.3\n",
    "a separator ends each row": "age;risk\n40;0,1;\n50;0,2;\n60;0,3;\n",
    "a note without a header": "age;risk\n40;0,1;low\n50;0,2;middle\n60;0,3;high\n",
}


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "table.txt").write_bytes(text.encode())
        return tmp_path / "table.txt"

    return saved


@pytest.mark.parametrize("stated", [{}, {"value": "risk"}, {"key": "age", "value": "risk"}])
@pytest.mark.parametrize("manner", RISKS)
def test_the_numbers_of_the_rows_are_no_keys(saved, manner, stated):
    keys, values = read_lookup(saved(RISKS[manner]), **stated)
    assert (keys.tolist(), values.tolist()) == ([40, 50, 60], [0.1, 0.2, 0.3])


def test_keys_without_a_header_stay_keys(saved):
    keys, values = read_lookup(saved(",male,female\n0,0.2,0.1\n1,0.3,0.2\n2,0.4,0.3\n"), value="female")
    assert (keys.tolist(), values.tolist()) == ([0, 1, 2], [0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    "text",
    [
        ",weight,dose\n0,40,1.5\n1,60,2.5\n2,80,3.5\n",
        "X,age,dose\n1,40,1.5\n2,60,2.5\n3,80,3.5\n",
        '"age" "dose"\n"4" 40 1.5\n"7" 60 2.5\n"9" 80 3.5\n',
    ],
)
def test_where_either_column_may_hold_the_keys_the_user_is_asked(saved, text):
    file = saved(text)
    with pytest.raises(InputError, match="column A may only number the rows"):
        read_lookup(file, value="dose")
    assert read_lookup(file, key="B", value="dose")[0].tolist() == [40, 60, 80]


def test_statistics_stay_under_their_headers(saved):
    bands = read_bands(
        saved('"age"\t"male"\t"female"\n"1"\t15\t80\t70\n"2"\t45\t60\t50\n"3"\t65\t8\t4\n'), "employment"
    )
    men, women = bands.at([20, 50])
    assert (men, women) == (pytest.approx([0.8, 0.6]), pytest.approx([0.7, 0.5]))
