"""Python objects that stay Java objects when Orekit hands them back.

JPype turns its proxies back into the Python objects behind them, which lack the default methods
of their interfaces. So Java is given a proxy of its own making, which passes every call on.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import jpype

from .method_handles import bound, instance_of
from .session import java, jvm_cache

FUNCTION = "java.util.function.Function"
MEMORY, PAIR = "java.util.concurrent.atomic.AtomicReference", "java.util.AbstractMap$SimpleEntry"
_WAY_BACK = "java.util.function.Supplier"


class Implementation:
    """The base of a class whose methods implement the Java `INTERFACES`.

    All overloads of a Java method, plain and Field, arrive at one Python method.
    """

    INTERFACES: tuple[str, ...]

    def shortcuts(self) -> dict[str, Any]:
        """For much-called methods, handles that Java runs by itself.

        A handle may refer to this object, which then must not keep it: neither side would
        collect such a cycle.
        """
        return {}

    def as_java(self) -> Any:
        """The one Java object that stands for this one."""
        wrapper = _wrapped(self, [*map(java, (*self.INTERFACES, _WAY_BACK))])
        self._wrapper = java("java.lang.ref.WeakReference")(wrapper)
        return wrapper

    @property
    def itself(self) -> Any:
        """That Java object, for a method that Java has called through it."""
        return self._wrapper.get()

    def equals(self, other: Any) -> bool:
        return other is not None and bool(self._wrapper.refersTo(other))

    def get(self) -> Any:
        return jpype.JProxy(java(_WAY_BACK), inst=self, convert=True)


def _wrapped(implementation: Implementation, interfaces: list[Any]) -> Any:
    forward = bound(_invocation(), jpype.JProxy(interfaces, inst=implementation))
    for name, handle in implementation.shortcuts().items():
        forward = _diverted(forward, interfaces[0], name, handle)
    handler = instance_of(java("java.lang.reflect.InvocationHandler"), forward)
    loader = java(".time.AbsoluteDate").class_.getClassLoader()
    classes = [interface.class_ for interface in interfaces]
    return java("java.lang.reflect.Proxy").newProxyInstance(loader, classes, handler)


def _diverted(forward: Any, interface: Any, name: str, handle: Any) -> Any:
    handles, anything = java("java.lang.invoke.MethodHandles"), java("java.lang.Object")
    method = interface.class_.getMethod(name, *handle.type().parameterArray())
    whole = forward.type()
    equals = handles.publicLookup().unreflect(anything.class_.getMethod("equals", anything.class_))
    test = handles.dropArguments(bound(equals, method), 0, anything.class_)
    spread = handle.asSpreader(anything[:].class_, handle.type().parameterCount())
    direct = handles.dropArguments(spread, 0, *whole.parameterArray()[:2]).asType(whole)
    test = test.asType(test.type().changeParameterType(1, whole.parameterType(1)))
    return handles.guardWithTest(test, direct, forward)


def java_function(function: Callable[[Any], Any]) -> Any:
    return jpype.JProxy(java(FUNCTION), inst=SimpleNamespace(apply=function))


def behind(wrapper: Any) -> Any:
    """The Python object behind what `as_java` gave; None for any other object."""
    return wrapper.get() if isinstance(wrapper, java(_WAY_BACK)) else None


@jvm_cache
def _invocation() -> Any:
    """Of a JPype proxy and the arguments of an invocation handler: the call of its own handler."""
    handles, anything = java("java.lang.invoke.MethodHandles"), java("java.lang.Object")
    signature = anything.class_, java("java.lang.reflect.Method").class_, anything[:].class_
    methods = (
        java("java.lang.reflect.InvocationHandler").class_.getMethod("invoke", *signature),
        java("java.lang.reflect.Proxy").class_.getMethod("getInvocationHandler", anything.class_),
    )
    # Java 17 refuses the second to `publicLookup`.
    invoke, handler_of = map(handles.lookup().unreflect, methods)
    return handles.filterArguments(invoke, 0, handler_of)
