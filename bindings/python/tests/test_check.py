import pytest
import wythe


def test_a_sound_file_passes(room, tmp_path):
    room.export(tmp_path / "room.ifc")
    assert wythe.check(tmp_path / "room.ifc") == wythe.Checked(passes=True, wall_count=4, findings=(), warnings=())


def test_a_finding_names_its_rule_and_its_wall(ifc):
    checked = wythe.check(bytearray(ifc.replace(b"IFCWALL(", b"IFCWALLSTANDARDCASE(")))
    finding = next(finding for finding in checked.findings if finding.severity == "error")
    assert not checked.passes
    assert (finding.wall_id, finding.wall_name, finding.step_id) == ("0000000000000000000004", "Front", 4)
    assert (finding.rule, finding.subject_step_id) == ("HasMaterialLayerSetUsage", 4)
    assert finding.message == "it has 0 layer set usages, and needs one"


def test_what_is_not_ifc_is_refused_by_name(house):
    with pytest.raises(wythe.InputError, match=r"house\.json: "):
        wythe.check(house)
    with pytest.raises(FileNotFoundError):
        wythe.check(house.with_suffix(".ifc"))
