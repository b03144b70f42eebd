//! Who may read a file.

use super::{check, check_code, file_info, from_wide_pointer, is_any, nt, owned, wide};
use std::ffi::c_void;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, LocalFree};
use windows_sys::Win32::Security::Authorization::*;
use windows_sys::Win32::Security::*;
use windows_sys::Win32::Storage::FileSystem::{FILE_ALL_ACCESS, FILE_FLAG_BACKUP_SEMANTICS, READ_CONTROL, WRITE_DAC};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};

/// Null, or memory that the system allocated for us.
struct Local<T>(*mut T);

impl<T> Drop for Local<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is null or from `LocalAlloc`, and is freed only here.
        unsafe { LocalFree(self.0.cast()) };
    }
}

pub(super) struct Descriptor(Local<c_void>);

impl Descriptor {
    /// From the Security Descriptor Definition Language.
    pub fn parse(text: &str) -> io::Result<Self> {
        let mut memory = Local(null_mut());
        // SAFETY: the text ends in a zero, and `memory` takes over the result.
        check(unsafe {
            ConvertStringSecurityDescriptorToSecurityDescriptorW(
                wide(text).as_ptr(),
                SDDL_REVISION_1,
                &mut memory.0,
                null_mut(),
            )
        })?;
        Ok(Self(memory))
    }

    /// Valid while `self` lives.
    pub fn attributes(&self) -> SECURITY_ATTRIBUTES {
        let size = size_of::<SECURITY_ATTRIBUTES>() as u32;
        SECURITY_ATTRIBUTES { nLength: size, lpSecurityDescriptor: self.0.0, bInheritHandle: 0 }
    }
}

/// Opens a path so that, if the file is new, only its owner can read it, and those who stand for Unix's root.
pub(crate) fn open_private(options: &mut OpenOptions, path: &Path) -> io::Result<File> {
    if path.try_exists()? {
        return nt::patiently(|| options.open(path));
    }
    // `OpenOptions` takes no access list. Sharing with nobody stops a reader from getting in before there is one.
    let exclusive = nt::patiently(|| options.clone().share_mode(0).open(path))?;
    let private = Descriptor::parse(&format!("D:P(A;;FA;;;{})(A;;FA;;;SY)(A;;FA;;;BA)", current_user()?))?;
    where_possible(nt::reopen(&exclusive, READ_CONTROL | WRITE_DAC, 0).and_then(|control| {
        // SAFETY: the handle is open and the descriptor is valid.
        check(unsafe { SetKernelObjectSecurity(control.as_raw_handle(), DACL_SECURITY_INFORMATION, private.0.0) })
    }))?;
    let id = file_info(&exclusive)?.id;
    drop(exclusive);
    let file = nt::patiently(|| options.clone().create_new(false).open(path))?;
    // Stops a file of somebody else's, swapped in just now, from receiving the secret.
    if file_info(&file)?.id == id {
        Ok(file)
    } else {
        Err(io::Error::other("the file was replaced while being created"))
    }
}

/// Gives the owner of `model` all rights to a new file, so that an administrator's edit does not lock the service out.
pub(crate) fn adopt_owner(file: &File, model: &Path) -> io::Result<()> {
    if !is_elevated()? {
        return Ok(());
    }
    let model = OpenOptions::new().access_mode(READ_CONTROL).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(model)?;
    where_possible(grant_to_owner(&nt::reopen(file, READ_CONTROL | WRITE_DAC, 0)?, &model))
}

/// FAT and exFAT have no access lists.
fn where_possible(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if is_any(&error, &[ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED]) => Ok(()),
        result => result,
    }
}

/// Both pointers are null or lead into `_descriptor`.
struct Security {
    owner: PSID,
    list: *mut ACL,
    _descriptor: Local<c_void>,
}

fn security_of(file: &File) -> io::Result<Security> {
    let (mut owner, mut list, mut descriptor) = (null_mut(), null_mut(), Local(null_mut()));
    let parts = OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
    // SAFETY: the handle is open, and there is a place for each part that is asked for.
    check_code(unsafe {
        GetSecurityInfo(
            file.as_raw_handle(),
            SE_FILE_OBJECT,
            parts,
            &mut owner,
            null_mut(),
            &mut list,
            null_mut(),
            &mut descriptor.0,
        )
    })?;
    Ok(Security { owner, list, _descriptor: descriptor })
}

fn grant_to_owner(file: &File, model: &File) -> io::Result<()> {
    let (present, model) = (security_of(file)?, security_of(model)?);
    // Without a list, everybody has every right already.
    if model.owner.is_null() || present.list.is_null() {
        return Ok(());
    }
    let grant = EXPLICIT_ACCESS_W {
        grfAccessPermissions: FILE_ALL_ACCESS,
        grfAccessMode: GRANT_ACCESS,
        grfInheritance: NO_INHERITANCE,
        Trustee: TRUSTEE_W { TrusteeForm: TRUSTEE_IS_SID, ptstrName: model.owner.cast(), ..Default::default() },
    };
    let mut list = Local(null_mut());
    // SAFETY: `present` and `model` keep the list and the owner alive, and `list` takes over the new list.
    unsafe {
        check_code(SetEntriesInAclW(1, &grant, present.list, &mut list.0))?;
        let part = DACL_SECURITY_INFORMATION;
        check_code(SetSecurityInfo(
            file.as_raw_handle(),
            SE_FILE_OBJECT,
            part,
            null_mut(),
            null_mut(),
            list.0,
            null_mut(),
        ))
    }
}

/// `T` is an integer type with the alignment that the class needs.
fn read_token<T: Into<u64>>(class: TOKEN_INFORMATION_CLASS, buffer: &mut [T]) -> io::Result<()> {
    let mut token = null_mut();
    // SAFETY: the first call opens a handle, and the buffer is as long as stated.
    unsafe {
        check(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token))?;
        let (token, size) = (owned(token)?, size_of_val(buffer) as u32);
        check(GetTokenInformation(token.as_raw_handle(), class, buffer.as_mut_ptr().cast(), size, &mut 0))
    }
}

fn is_elevated() -> io::Result<bool> {
    let mut elevated = [0_u32];
    read_token(TokenElevation, &mut elevated)?;
    Ok(elevated != [0])
}

/// As `S-1-5-21-…`.
fn current_user() -> io::Result<String> {
    let mut buffer = [0_u64; 32];
    read_token(TokenUser, &mut buffer)?;
    let mut text = Local(null_mut());
    // SAFETY: the aligned buffer now begins with a `TOKEN_USER` that points into it; the text ends in a zero.
    unsafe {
        check(ConvertSidToStringSidW((*buffer.as_ptr().cast::<TOKEN_USER>()).User.Sid, &mut text.0))?;
        Ok(from_wide_pointer(text.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_private_file_grants_nothing_to_others() {
        let folder = tempfile::tempdir().unwrap();
        let file =
            open_private(OpenOptions::new().write(true).create_new(true), &folder.path().join("secret")).unwrap();
        let security = security_of(&file).unwrap();
        let mut text = Local(null_mut());
        // SAFETY: the descriptor is valid, and the text ends in a zero.
        let list = unsafe {
            let (descriptor, part) = (security._descriptor.0, DACL_SECURITY_INFORMATION);
            check(ConvertSecurityDescriptorToStringSecurityDescriptorW(
                descriptor,
                SDDL_REVISION_1,
                part,
                &mut text.0,
                null_mut(),
            ))
            .unwrap();
            from_wide_pointer(text.0)
        };
        let trustees: Vec<_> = list.split_terminator(')').filter_map(|entry| entry.rsplit(';').next()).collect();
        // "LA" is how the built-in administrator's own account is written.
        let allowed = [&current_user().unwrap(), "LA", "SY", "BA"];
        assert!(!trustees.is_empty() && trustees.iter().all(|trustee| allowed.contains(trustee)), "{list}");
    }
}
