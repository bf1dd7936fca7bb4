//! Completions and manual pages.

use crate::run;

#[test]
fn completions_and_pages_know_each_commands_options() {
    let folder = tempfile::tempdir().unwrap();
    let (status, script, _) = run(folder.path(), "completions bash");
    assert!(status == 0 && script.contains("trend-map") && script.contains("--min-valid"));
    // A summary would replace control characters, such as tabs.
    for shell in ["bash", "fish", "zsh"] {
        assert!(
            !run(folder.path(), &format!("completions {shell}"))
                .1
                .contains('\u{fffd}')
        );
    }
    assert_eq!(run(folder.path(), "manual man/man1").0, 0);
    let page =
        std::fs::read_to_string(folder.path().join("man/man1/climdiag-trend-map.1")).unwrap();
    assert!(page.contains("false discovery rate"), "{page}");
}
