use rstest::rstest;

use super::room::Room;

const MIB: u64 = 1 << 20;
const V1_UNLIMITED: &str = "9223372036854771712\n";

/// Reads a file system that holds only `files`.
fn read(files: &[(&str, &str)]) -> Room {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let file = root.path().join(name);
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, text).unwrap();
    }
    Room::read(root.path())
}

fn headroom(cgroup: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
    read(&[&[("proc/self/cgroup", cgroup), ("proc/self/mountinfo", mounts)], files].concat()).cgroup
}

fn v2_mount(top: &str) -> String {
    format!(
        "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 {top} /cg rw shared:4 - cgroup2 cgroup2 rw\n"
    )
}

#[test]
fn the_tightest_ancestor_binds_though_its_limit_is_not_the_least() {
    let files = [
        ("cg/slurm/memory.max", "10000\n"),
        ("cg/slurm/memory.current", "9300\n"),
        ("cg/slurm/job:1/memory.max", "2000\n"),
        ("cg/slurm/job:1/memory.current", "500\n"),
        ("cg/slurm/job:1/step/memory.max", "max\n"),
        ("cg/slurm/job:1/step/memory.current", "400\n"),
        ("cg/slurm/job:2/memory.max", "1\n"),
    ];
    let under = |files| headroom("0::/slurm/job:1/step/task\n", &v2_mount("/"), files);
    assert_eq!([&files[..], &files[2..], &files[4..]].map(under), [Some(700), Some(1500), None]);
}

#[rstest]
#[case::cache_is_free(
    "1000",
    "max",
    "900",
    "file 800\nshmem 300\ninactive_file 400\nactive_file 100\n",
    Some(600)
)]
#[case::throttled("1000", "700", "100", "", Some(600))]
#[case::overdrawn("1000", "max", "1200", "", Some(0))]
#[case::figures_out_of_step("1000", "max", "100", "active_file 18446744073709551615\n", Some(1000))]
#[case::odd_usage("1000", "", "-1", "active_file\n", Some(1000))]
#[case::odd_limit("lots", "", "5", "", None)]
fn one_cgroup(
    #[case] max: &str,
    #[case] high: &str,
    #[case] current: &str,
    #[case] stat: &str,
    #[case] left: Option<u64>,
) {
    let files = [
        ("cg/memory.max", max),
        ("cg/memory.high", high),
        ("cg/memory.current", current),
        ("cg/memory.stat", stat),
    ];
    assert_eq!(headroom("0::/\n", &v2_mount("/"), &files), left);
}

#[rstest]
#[case::namespace("/", "/", Some(900))]
#[case::nested_in_a_namespace("/", "/inner", Some(500))]
#[case::subtree("/docker/a", "/docker/a/inner", Some(500))]
#[case::escaped(r"/a\134x2db\040c", r"/a\x2db c/inner", Some(500))]
#[case::other_subtree("/docker/a", "/docker/ab/inner", None)]
#[case::outside_the_namespace("/", "/../cg/inner", None)]
#[case::both_outside_the_namespace("/..", "/../inner", Some(500))]
#[case::mounted_before_the_namespace("/../..", "/inner", Some(900))]
fn a_mount_shows_part_of_the_hierarchy(
    #[case] top: &str,
    #[case] own: &str,
    #[case] left: Option<u64>,
) {
    let files = [("cg/memory.max", "900"), ("cg/inner/memory.max", "500")];
    assert_eq!(headroom(&format!("0::{own}\n"), &v2_mount(top), &files), left);
}

#[test]
fn version_one_in_a_hybrid() {
    let cgroup = "5:cpu,cpuacct:/other\n4:hugetlb,memory:/job/step\n1:name=systemd:/\n0::/other\n";
    let mounts = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct
36 32 0:33 / /cg/the\\040memory rw - cgroup cgroup rw,hugetlb,memory
42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n";
    let unlimited = [
        ("cg/cpu/job/step/memory.limit_in_bytes", "1"),
        ("cg/the memory/other/memory.limit_in_bytes", "1"),
        ("cg/the memory/memory.limit_in_bytes", V1_UNLIMITED),
        ("cg/the memory/job/step/memory.limit_in_bytes", V1_UNLIMITED),
        ("cg/the memory/job/step/memory.usage_in_bytes", "100"),
    ];
    let with = |more: &[_]| headroom(cgroup, mounts, &[&unlimited, more].concat());
    assert_eq!(with(&[]), None);

    let job = [
        ("cg/the memory/job/memory.limit_in_bytes", "1000"),
        ("cg/the memory/job/memory.usage_in_bytes", "800"),
        (
            "cg/the memory/job/memory.stat",
            "inactive_file 1\ntotal_inactive_file 200\ntotal_active_file 50",
        ),
        ("cg/the memory/job/memory.use_hierarchy", "0"),
    ];
    assert_eq!((with(&job[..3]), with(&job)), (Some(450), None));
    let hidden = ("cg/the memory/job/step/memory.stat", "hierarchical_memory_limit 400\n");
    assert_eq!(with(&[hidden]), Some(300));
}

#[test]
fn soft_limits_leave_what_is_not_mapped_yet() {
    let limits = "Limit                     Soft Limit           Hard Limit           Units
Max data size             unlimited            unlimited            bytes
Max stack size            8388608              unlimited            bytes
Max address space         104857600            209715200            bytes\n";
    let status =
        ("proc/self/status", "VmPeak:\t   99999 kB\nVmSize:\t   10240 kB\nVmData:\t    1024 kB\n");
    let room = read(&[("proc/self/limits", limits), status]);
    assert_eq!((room.addresses, room.data), (Some(90 * MIB), None));
    let room = read(&[("proc/self/limits", "Max data size  5242880  unlimited  bytes\n"), status]);
    assert_eq!((room.addresses, room.data), (None, Some(4 * MIB)));
}

#[test]
fn missing_and_odd_files_set_no_limit() {
    assert_eq!(read(&[]), Room::default());
    for odd in ["", ":", "0::", " - cgroup2", "1 2 3 / cg - cgroup2", "1 2 3 / /cg - cgroup x"] {
        let names =
            ["cgroup", "mountinfo", "limits", "status"].map(|name| format!("proc/self/{name}"));
        assert_eq!(read(&names.each_ref().map(|name| (&**name, odd))), Room::default());
    }
}

#[rstest]
#[case::unknown([None; 4], 2048)]
#[case::machine([Some(16_000), None, None, None], 8000)]
#[case::cgroup([Some(16_000), Some(220), None, None], 100)]
#[case::loose_cgroup([Some(100), Some(16_000), None, None], 50)]
#[case::addresses([None, None, Some(330 + 20 + 900), None], 300)]
#[case::few_addresses([None, None, Some(100), None], 10)]
#[case::data([None, None, Some(16_000), Some(10 + 20 + 90)], 30)]
#[case::nothing_left([None, Some(0), Some(0), Some(0)], 1)]
fn the_budget_fits_every_limit(#[case] left: [Option<u64>; 4], #[case] budget: u64) {
    let [machine, cgroup, addresses, data] = left.map(|left| left.map(|mib| mib * MIB));
    let room = Room { machine, cgroup, addresses, data, workers: 2 };
    assert_eq!(room.budget(2048 * MIB), budget * MIB);
}
