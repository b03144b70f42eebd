//! Results of any shape, read by key.

use super::boundary::{Buffer, Text, ValueOut, call, free, handle, put};
use super::result::*;
use serde_json::Value;
use std::ffi::c_char;

/// No value: a setting that is unset, a session without a transfer.
pub const CAMDROP_TYPE_NULL: i32 = 0;
/// Read it with camdrop_value_integer, as 0 or 1.
pub const CAMDROP_TYPE_BOOLEAN: i32 = 1;
/// Read it with camdrop_value_integer.
pub const CAMDROP_TYPE_INTEGER: i32 = 2;
/// Read it with camdrop_value_text.
pub const CAMDROP_TYPE_TEXT: i32 = 3;
/// Read it with camdrop_value_count and camdrop_value_item.
pub const CAMDROP_TYPE_LIST: i32 = 4;
/// Read its members by their keys.
pub const CAMDROP_TYPE_OBJECT: i32 = 5;
/// A number with a fraction, like an aperture. Read it with camdrop_value_real.
pub const CAMDROP_TYPE_REAL: i32 = 6;

pub(super) fn to_value(result: &impl serde::Serialize) -> Result<Value> {
    serde_json::to_value(result).map_err(unrepresentable)
}

/// Only a path that is not Unicode gets here.
fn unrepresentable(error: serde_json::Error) -> Failure {
    Failure::new(CAMDROP_ERROR_INVALID, error.to_string())
}

pub(super) fn list<T>(items: &[T], convert: fn(&T) -> Result<Value>) -> Result<Value> {
    let mut values = Vec::new();
    for item in items {
        values.push(convert(item)?);
    }
    Ok(Value::Array(values))
}

/// Adds to an object what the Rust API gives through a method.
#[inline(never)]
pub(super) fn with(mut object: Value, key: &str, member: Value) -> Value {
    if let Some(members) = object.as_object_mut() {
        members.insert(key.to_owned(), member);
    }
    object
}

fn find<'a>(value: Option<&'a Value>, key: &Text) -> Result<&'a Value> {
    let (mut found, key) = (handle(value, "value")?, key.get("key")?);
    for step in key.split_terminator('.') {
        let next = match found {
            Value::Array(items) => step.parse().ok().and_then(|index: u32| items.get(index as usize)),
            other => other.get(step),
        };
        found = next.ok_or_else(|| Failure::about(CAMDROP_ERROR_NOT_FOUND, key, "is not a key of this value"))?;
    }
    Ok(found)
}

fn wrong_type(wanted: &str) -> Failure {
    Failure::new(CAMDROP_ERROR_INVALID, format!("that value is not {wanted}"))
}

fn past_the_end() -> Failure {
    Failure::about(CAMDROP_ERROR_NOT_FOUND, "index", "is past the end")
}

/// Gives a CAMDROP_TYPE_*.
///
/// In each camdrop_value_* call, `key` is "" for the value itself, a member like "user", or a path through objects
/// and lists like "addresses.0.port". One that leads nowhere gives CAMDROP_ERROR_NOT_FOUND.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_type(value: Option<&Value>, key: Text, r#type: *mut i32) -> Code {
    call(&|| {
        let found = match find(value, &key)? {
            Value::Null => CAMDROP_TYPE_NULL,
            Value::Bool(_) => CAMDROP_TYPE_BOOLEAN,
            Value::Number(number) if number.is_f64() => CAMDROP_TYPE_REAL,
            Value::Number(_) => CAMDROP_TYPE_INTEGER,
            Value::String(_) => CAMDROP_TYPE_TEXT,
            Value::Array(_) => CAMDROP_TYPE_LIST,
            Value::Object(_) => CAMDROP_TYPE_OBJECT,
        };
        put(r#type, "type", found)
    })
}

/// Gives any type as `changes` would take it back: text as it is, null as "", and the others as JSON.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_text(
    value: Option<&Value>,
    key: Text,
    buffer: *mut c_char,
    capacity: u32,
    length: *mut u32,
) -> Code {
    let buffer = Buffer::new(buffer, capacity, length);
    call(&|| match find(value, &key)? {
        Value::Null => buffer.put_text(""),
        Value::String(text) => buffer.put_text(text),
        other => buffer.put_text(&other.to_string()),
    })
}

/// Gives an integer, up to INT64_MAX, or a boolean as 0 or 1. Any other type is CAMDROP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_integer(value: Option<&Value>, key: Text, integer: *mut i64) -> Code {
    call(&|| match find(value, &key)? {
        Value::Bool(is_true) => put(integer, "integer", i64::from(*is_true)),
        Value::Number(number) if !number.is_f64() => put(integer, "integer", number.as_i64().unwrap_or(i64::MAX)),
        _ => Err(wrong_type("an integer")),
    })
}

/// Gives a real number or an integer. Any other type is CAMDROP_ERROR_INVALID.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_real(value: Option<&Value>, key: Text, real: *mut f64) -> Code {
    call(&|| put(real, "real", find(value, &key)?.as_f64().ok_or_else(|| wrong_type("a number"))?))
}

/// Gives the number of a list's items, or of an object's members.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_count(value: Option<&Value>, key: Text, count: *mut u32) -> Code {
    call(&|| match find(value, &key)? {
        Value::Array(items) => put(count, "count", items.len() as u32),
        Value::Object(members) => put(count, "count", members.len() as u32),
        _ => Err(wrong_type("a list or an object")),
    })
}

/// Gives the key of one member of an object, to walk through keys that are not known in advance.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_key(
    value: Option<&Value>,
    key: Text,
    index: u32,
    buffer: *mut c_char,
    capacity: u32,
    length: *mut u32,
) -> Code {
    call(&|| {
        let members = find(value, &key)?.as_object().ok_or_else(|| wrong_type("an object"))?;
        Buffer::new(buffer, capacity, length).put_text(members.keys().nth(index as usize).ok_or_else(past_the_end)?)
    })
}

/// Lends one item of a list. It lasts as long as `value`; do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_item(value: Option<&Value>, key: Text, index: u32, item: *mut *const Value) -> Code {
    call(&|| {
        put(item, "item", std::ptr::null())?;
        let items = find(value, &key)?.as_array().ok_or_else(|| wrong_type("a list"))?;
        put(item, "item", items.get(index as usize).ok_or_else(past_the_end)?)
    })
}

/// Gives any type as JSON.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_json(
    value: Option<&Value>,
    key: Text,
    buffer: *mut c_char,
    capacity: u32,
    length: *mut u32,
) -> Code {
    call(&|| Buffer::new(buffer, capacity, length).put_text(&find(value, &key)?.to_string()))
}

/// Gives a copy that is the caller's own, to keep what is only lent.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_copy(value: Option<&Value>, key: Text, copy: ValueOut) -> Code {
    copy.give("copy", &|| find(value, &key).cloned())
}

/// Frees a value. Each one that a call gives is the caller's to free, unless the call says that it is lent.
#[unsafe(no_mangle)]
pub extern "C" fn camdrop_value_free(value: *mut Value) -> Code {
    free(value)
}
