"""Tables as engineers keep them: each is read as the junction that was meant, or refused with the cause."""

import datetime
import json
import re

import pytest
from typer.testing import CliRunner

from symjunction import InputError, solve
from symjunction.cli.app import app

PLAIN = "from,North,East,capacity\nA,500,300,1800\nB,150,600,1200\ncapacity,1800,1200,\n"
BY_APPROACH = "Approach,Left,Through,Right\nWB,10,11,12\nNB,1,2,3\nEB,7,8,9\nSB,4,5,6\n"
COLUMNS = "NBL,NBT,NBR,SBL,SBT,SBR,EBL,EBT,EBR,WBL,WBT,WBR"
COUNTS = "1,2,3,4,5,6,7,8,9,10,11,12"
# From NB, SB, EB and WB to North, South, East and West, worked out on a map.
FOUR_ARMS = ((2, 0, 3, 1), (0, 5, 4, 6), (7, 9, 8, 0), (12, 10, 0, 11))
UTDF = (
    f"Turning Movement Count,\n15 Minute Counts,\nDATE,TIME,INTID,{COLUMNS}\n"
    f'03/04/2025,="0700",2,{COUNTS}\n03/04/2025,="0715",2,{COUNTS.replace(",9,", ",*,")}\n'
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "counts.csv").write_text(text, "utf-8")
        return tmp_path / "counts.csv"

    return save


def times(factor):
    return tuple(tuple(factor * x for x in row) for row in FOUR_ARMS)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "from,North,East,All,capacity\nA,500,300,800,1800\nB,150,600,750,1200\n"
            "All,650,900,1550,3000\ncapacity,1800,1200,3000,",
            "row 'All', column 'All'",
        ),
        (PLAIN.replace("\ncap", "\nTotal volume,650,900,3000\ncap"), "total.*row 'Total volume'"),
        (PLAIN.replace("\ncap", "\nYhteensä,650,900,3000\ncap"), "total.*row 'Yhteensä'"),
        (PLAIN + ",650,900,", "total"),
        (PLAIN + "Total,2450,2100,3000", "total"),
        ("from,North,East,capacity\ncapacity,1800,1200,\nA,500,300,1800\nB,150 vph,600 vph,1200 vph", ""),
        (
            "Destination \\ Origin,A,B,capacity\nNorth,500,150,1800\nEast,300,600,1200\ncapacity,1800,1200,",
            "exits",
        ),
        (PLAIN.replace("1800", '" 1,800 "'), ""),
        (PLAIN.replace("y\n", "y,PHF\n").replace("1800\n", "1800,0.92\n"), "column 'PHF'"),
        ("Site,12\n" + PLAIN + "Counted by,crew 4", "line 6 .*crew 4.*line 1 .*12"),
        ("15-minute counts\n" + PLAIN, "taken as they stand"),
    ],
)
def test_what_is_no_link_is_named_in_a_note(saved, text, note):
    solution = solve(saved(text))
    assert (solution.approaches, solution.exits) == (("A", "B"), ("North", "East"))
    assert (solution.problem.counts, solution.problem.C) == (((500, 300), (150, 600)), (1800, 1200) * 2)
    assert re.search(note, " ".join(solution.notes))
    assert re.search(r"counts as read +to North +to East\n +from A +500 +300", str(solution))


@pytest.mark.parametrize(
    "text",
    [
        ",N,E,\nA,1,2,3\nB,4,6,10\n,5,8,13",
        ",veh,veh\ndestination,N,E\norigin,,\nA,1,2\nB,4,6",
        "origin,A,B\ndestination,,\nN,1,4\nE,2,6",
        ",From,\nTo,A,B\nN,1,4\nE,2,6",
    ],
)
def test_counts_alone_as_pivot_tables_write_them(saved, text):
    solution = solve(saved(text), C=100)
    assert (solution.approaches, solution.exits) == (("A", "B"), ("N", "E"))
    assert solution.problem.counts == ((1, 2), (4, 6))


@pytest.mark.parametrize("exits", ["R,S,T", "NB left,NB through,SB left", "I-80 EB,I-80 WB,Right"])
def test_links_with_capacities_may_be_named_like_movements(saved, exits):
    text = f"Study,NB left turn\nfrom,{exits},capacity\nNB,1,2,4,9\nSB,4,5,6,20\ncapacity,7,8,9,"
    assert solve(saved(text)).exits == tuple(exits.split(","))


def test_supplies_with_units(saved):
    assert solve(saved(PLAIN + "Available supply,900 veh/h,600 veh/h,")).problem.s == (900, 600)


def test_an_accounting_format(saved):
    text = (
        'from,N,E,capacity\nA," 1,500 "," 300 "," 1,800 "\nB," -   "," 600 "," 1,200 "\ncapacity,1800,1200,'
    )
    assert solve(saved(text)).problem.counts == ((1500, 300), (0, 600))


@pytest.mark.parametrize("row", ["C,650,900,2000", "All Saints Road,5,5,2000", "Three Lanes,5,5,2000"])
def test_a_road_with_its_own_capacity_stays_a_road(saved, row):
    assert solve(saved(PLAIN + row)).problem.m == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + "Total,1650,900,", "line 5, row Total, column North is a total of 1650.*650"),
        (PLAIN.replace("y\n", "y,Total\n").replace("1800\n", "1800,900\n"), "row A, column Total"),
        (
            'from,N,E,capacity,notes\nA,1,3,18,"12 ft\nB,1,6,12,ramp\nC,1,6,12,6" kerb\ncapacity,18,12',
            "line 2: a quote",
        ),
        (PLAIN + "C,150 cars,600 cars,1200 cars", "row C, column North is '150 cars'"),
        (PLAIN.replace("from", "To"), "could head the rows or the columns"),
        ("from,N,E\nA,1,2\nB,3,4\nC,4,6", "row 'C' is the sum of the others"),
        (BY_APPROACH + "capacity,1800,1800,1800", "capacity"),
        (
            "Approach,Left,Through,Right,capacity\nNB,1,9,1,18\nSB,1,9,1,18\nEB,1,4,1,12\nWB,1,4,1,12\n"
            "capacity,18,18,18,",
            "fits no exit.*North, South, East, West.*--set C=",
        ),
        ("Approach,Left,Through,Right\nNorth,1,2,3\nSouth,4,5,6", "does not say where it heads"),
        ("from,N,E\nA,5,7\nB,1,200,4\nC,3,9", r"line 3 \(B\) has a cell too many"),
        (BY_APPROACH + "NB,1,1,1", "NBL is given twice"),
        (BY_APPROACH + "Ramp,1,1,1", "line 6.*must name an approach"),
        (BY_APPROACH + "Total,22,26,31", "total of 31"),
        (UTDF, "no capacity for the approaches NB, SB, EB, WB or the exits"),
        (f"TIME,{COLUMNS}\n0700,{COUNTS}", "--set minutes="),
        (UTDF.replace("15 Minute", "60 Minute"), "15 and 60 minutes"),
        (f"{COLUMNS},NEL\n{COUNTS},4", "diagonal"),
        (f"{COLUMNS},NBTR\n{COUNTS},4", "column NBTR"),
    ],
)
def test_a_doubt_is_refused_with_its_cause(saved, text, message):
    with pytest.raises(InputError, match=message):
        solve(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        BY_APPROACH,
        f"Hourly volumes\nMain St\n{COLUMNS}\n{COUNTS}",
        f"Lane Group,{COLUMNS}\nTraffic Volume (vph),{COUNTS}\nPeak Hour Factor,{'0.92,' * 12}",
        "\n".join(",".join(reversed(line.split(","))) for line in BY_APPROACH.splitlines()),
        BY_APPROACH + "Total,22,26,30",
        BY_APPROACH.replace("NB", "Main St (NB)").replace("SB", "From north").replace("EB", "Eastbound"),
        ",NB,SB,EB,WB\nL,1,4,7,10\nT,2,5,8,11\nR,3,6,9,12",
        f"{COLUMNS},Total,Peds\n{COUNTS},78,5",
        f"RECORDNAME,INTID,{COLUMNS}\nLanes,1,{'1,' * 12}\nVolume,1,{COUNTS}",
        f"Northbound,,,Southbound,,,Eastbound,,,Westbound,,\n{'Left,Thru,Right,' * 4}\n{COUNTS}",
        "Movement,Volume\n" + "\n".join(f"{x},{i}" for i, x in enumerate(COLUMNS.split(","), 1)),
    ],
)
def test_movements_lead_to_their_exits(saved, text):
    solution = solve(saved(text), C=1800)
    assert (solution.approaches, solution.exits) == (
        ("NB", "SB", "EB", "WB"),
        ("North", "South", "East", "West"),
    )
    assert solution.problem.counts == FOUR_ARMS


def test_three_arms_and_a_u_turn(saved):
    solution = solve(saved("Approach,U-turn,Left,Thru,Right\nNB,1,2,0,3\nEB,,-,4,5\nWB,,6,7,*"), C=1800)
    assert (solution.approaches, solution.exits) == (("NB", "EB", "WB"), ("South", "East", "West"))
    assert solution.problem.counts == ((1, 3, 2), (5, 4, 0), (6, 0, 7))


def test_each_interval_is_a_result_in_hourly_rates(saved):
    done = CliRunner().invoke(app, ["solve", str(saved(UTDF)), "--set", "C=1800", "--json"])
    first, second = json.loads(done.stdout)["results"]
    assert first["f"] == ["24", "60", "96", "132", "84", "96", "60", "72"]
    assert second["counts"][2] == ["28", "0", "32", "0"]
    assert (done.exit_code, second["label"]) == (0, "DATE 03/04/2025, TIME 0715, INTID 2")
    with pytest.raises(InputError, match="holds 2 junctions"):
        solve(saved(UTDF), C=1800)


@pytest.mark.parametrize(
    ("stamps", "factor"),
    [(["7:55 AM", "8:00 AM"], 12), (["745", "800"], 4), (["07:00-07:30"], 2), (["7:00", "8:00"], 1)],
)
def test_the_times_give_the_length_of_an_interval(saved, stamps, factor):
    text = f"Time,{COLUMNS}\n" + "".join(f"{stamp},{COUNTS}\n" for stamp in stamps)
    assert solve(saved(text), C=1800, row=1).problem.counts == times(factor)


def test_one_value_fills_gaps_and_a_named_one_replaces(saved):
    text = PLAIN.replace("600,1200", "600,")
    problem = solve(saved(text), set=["C=2000", "C[north]=1700", "s[4]=500", "minutes=30"]).problem
    assert (problem.C, problem.s, problem.counts[0]) == ((1800, 2000, 1700, 1200), (1700, 500), (1000, 600))
    with pytest.raises(InputError, match="must name one of the links"):
        solve(saved(PLAIN), set=["C[South]=1"])


def test_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Read me"])
    sheet, file = book.create_sheet("AM"), tmp_path / "counts.xlsx"
    sheet.append(["Time", *COLUMNS.split(","), "Total"])
    for minute in (0, 15):
        sheet.append([datetime.time(7, minute), *range(1, 13), "=SUM(B2:M2)"])
    book.save(file)
    solution = solve(file, C=1800, row=2)
    assert solution.problem.counts == times(4) and "sheet 'Sheet'" in " ".join(solution.notes)
    sheet["B2"] = "=1+1"
    book.save(file)
    with pytest.raises(InputError, match=r"line 2, column NBL is '=1\+1'"):
        solve(file, C=1800, row=2)
    file.write_text(PLAIN)
    with pytest.raises(InputError, match="not a workbook"):
        solve(file)
