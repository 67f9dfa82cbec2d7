//! What a file has besides its content: other names, an owner, permissions and attributes.

use std::fs::File;

/// Copies the metadata of `earlier` to `new`. False if that fails or `earlier` has hard links, so that
/// `earlier` must be overwritten in place.
pub fn pass_on(earlier: &File, new: &File) -> bool {
    let Ok(metadata) = earlier.metadata() else {
        return false;
    };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let owner = (metadata.uid(), metadata.gid());
        let has_owner = new
            .metadata()
            .is_ok_and(|new| (new.uid(), new.gid()) == owner);
        if metadata.nlink() > 1 || !(has_owner || fchown(new, Some(owner.0), Some(owner.1)).is_ok())
        {
            return false;
        }
    }
    #[cfg(target_os = "linux")]
    copy_attributes(earlier, new);
    // Some file systems have no permissions to set.
    let _ = new.set_permissions(metadata.permissions());
    true
}

/// Copies the extended attributes, which include access control lists. Those that only the system may set are skipped.
#[cfg(target_os = "linux")]
fn copy_attributes(earlier: &File, new: &File) {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fsetxattr};
    /// The kernel's limit, for the list of names and for each value.
    const LONGEST: usize = 1 << 16;
    let (mut names, mut value) = (vec![0_u8; LONGEST], vec![0_u8; LONGEST]);
    let listed = flistxattr(earlier, &mut names[..]).unwrap_or(0);
    for name in names[..listed].split(|&byte| byte == 0) {
        if let Ok(length) = fgetxattr(earlier, name, &mut value[..]) {
            let _ = fsetxattr(new, name, &value[..length], XattrFlags::empty());
        }
    }
}
