//! The interfaces that pass to the wrapper with little or no change.

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListenerTrait;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;

use super::Adapter;
use super::events::resting_expression;

/// Implements methods of an interface by calling the wrapper's.
macro_rules! forward {
    ($interface:ident: $(fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {
        $(unsafe fn $method(&self, $($argument: $type),*) -> $result {
            // SAFETY: the host's call, passed on.
            unsafe { $interface::$method(&self.wrapper, $($argument),*) }
        })+
    };
}

impl<const IS_EFFECT: bool> IMidiMappingTrait for Adapter<IS_EFFECT> {
    forward! { IMidiMappingTrait:
        fn getMidiControllerAssignment(bus: int32, channel: int16, number: CtrlNumber, id: *mut ParamID) -> tresult;
    }
}

impl<const IS_EFFECT: bool> INoteExpressionControllerTrait for Adapter<IS_EFFECT> {
    unsafe fn getNoteExpressionInfo(
        &self,
        bus: int32,
        channel: int16,
        index: int32,
        info: *mut NoteExpressionTypeInfo,
    ) -> tresult {
        // SAFETY: the host's call, passed on. If it succeeds, the wrapper has filled `info` in.
        unsafe {
            let result = self.wrapper.getNoteExpressionInfo(bus, channel, index, info);
            if result == kResultOk {
                (*info).valueDesc.defaultValue = resting_expression((*info).typeId);
            }
            result
        }
    }

    forward! { INoteExpressionControllerTrait:
        fn getNoteExpressionCount(bus: int32, channel: int16) -> int32;
        fn getNoteExpressionStringByValue(
            bus: int32, channel: int16, id: NoteExpressionTypeID, value: NoteExpressionValue, text: *mut String128
        ) -> tresult;
        fn getNoteExpressionValueByString(
            bus: int32, channel: int16, id: NoteExpressionTypeID, text: *const TChar, value: *mut NoteExpressionValue
        ) -> tresult;
    }
}

impl<const IS_EFFECT: bool> IProcessContextRequirementsTrait for Adapter<IS_EFFECT> {
    forward! { IProcessContextRequirementsTrait:
        fn getProcessContextRequirements() -> uint32;
    }
}

impl<const IS_EFFECT: bool> IUnitInfoTrait for Adapter<IS_EFFECT> {
    forward! { IUnitInfoTrait:
        fn getUnitCount() -> int32;
        fn getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult;
        fn getProgramListCount() -> int32;
        fn getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult;
        fn getProgramName(list: ProgramListID, program: int32, name: *mut String128) -> tresult;
        fn getProgramInfo(list: ProgramListID, program: int32, attribute: Vst::CString, value: *mut String128) -> tresult;
        fn hasProgramPitchNames(list: ProgramListID, program: int32) -> tresult;
        fn getProgramPitchName(list: ProgramListID, program: int32, pitch: int16, name: *mut String128) -> tresult;
        fn getSelectedUnit() -> UnitID;
        fn selectUnit(unit: UnitID) -> tresult;
        fn getUnitByBus(media: MediaType, direction: BusDirection, bus: int32, channel: int32, unit: *mut UnitID) -> tresult;
        fn setUnitProgramData(list_or_unit: int32, program: int32, data: *mut IBStream) -> tresult;
    }
}

impl<const IS_EFFECT: bool> IInfoListenerTrait for Adapter<IS_EFFECT> {
    forward! { IInfoListenerTrait:
        fn setChannelContextInfos(list: *mut IAttributeList) -> tresult;
    }
}
