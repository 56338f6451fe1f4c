"""The lists from which a pipe is picked: its material, its standard size and its class."""

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

from PySide6.QtGui import QStandardItemModel

from ...solver.schema import standard_pipes
from ...solver.schema.standard_pipes import Series, StandardPipe, material_named, standard_of
from ..editing.pipe_walls import pipe_in, with_size, with_standard_pipe
from ..widgets.controls import DropDown
from ..widgets.tips import as_tip
from .field import Field

Option = TypeVar("Option", bound=Hashable)
CUSTOM = "custom"


class _PipeList(DropDown, Generic[Option]):
    """A list whose options follow the pipe. Its field is the pipe's material."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self._options: list[Option] = []
        self.setMaxVisibleItems(20)
        self.activated.connect(lambda row: self.pick(self._options[row]))

    def pick(self, option: Option) -> None:
        raise NotImplementedError

    def show_options(self, titles: Mapping[Option, str], chosen: Option | None) -> None:
        """Offer some options, of which a series is a heading. A custom pipe is none of them."""
        if list(titles) != self._options:
            self._options = list(titles)
            self.clear()
            self.addItems(list(titles.values()))
            model = self.model()
            assert isinstance(model, QStandardItemModel)
            for row, option in enumerate(titles):
                model.item(row).setEnabled(not isinstance(option, Series))
        self.setPlaceholderText(CUSTOM)
        self.setCurrentIndex(-1 if chosen is None else self._options.index(chosen))
        self.setEnabled(bool(titles))

    @property
    def material(self) -> str | None:
        return material_named(self.field.written)

    def standard(self, of_any_class: bool = False) -> StandardPipe | None:
        """The standard pipe that the present values are, or else perhaps one of their diameter."""
        field = self.field
        pipe = pipe_in(field.case, field.workspace.document.draft, field.index)
        if pipe.material != self.material:
            return None
        found = standard_of(pipe)
        if found or not of_any_class:
            return found
        return standard_pipes.of_diameter(pipe.material, pipe.outer_diameter)


class MaterialPicker(_PipeList[str]):
    def load(self) -> None:
        titles = {"": "none"} | standard_pipes.material_titles()
        if self.material != "pe":  # it is taken as PE100
            del titles["pe"]
        self.show_options(titles, self.material or "")

    def pick(self, option: str) -> None:
        if option != (self.material or ""):
            self.field.set(option or None)


class SizePicker(_PipeList[Series | tuple[Series, str]]):
    def load(self) -> None:
        titles: dict[Series | tuple[Series, str], str] = {}
        for series in standard_pipes.series_of(self.material, self.field.case.wording.system):
            titles[series] = series.standard
            titles |= {(series, size): size for size in series.pipes}
        pipe = self.standard(of_any_class=True)
        self.show_options(titles, pipe and (pipe.series, pipe.size))
        hint = "The standard sizes of the material. For any other, type the values below."
        self.setToolTip(as_tip(f"{pipe.series.standard}. {pipe.series.source}" if pipe else hint))

    def pick(self, option: Series | tuple[Series, str]) -> None:
        field, document, pipe = self.field, self.field.workspace.document, self.standard()
        if isinstance(option, tuple) and option != (pipe and (pipe.series, pipe.size)):
            draft = with_size(field.case, document.draft, field.index, *option)
            document.edit("Change size", draft)


class ClassPicker(_PipeList[StandardPipe]):
    def load(self) -> None:
        like = self.standard(of_any_class=True)
        pipes = like.series.pipes[like.size] if like else ()
        self.show_options({pipe: pipe.class_name for pipe in pipes}, self.standard())
        hint = "The standard classes of the size. Pick a size first."
        self.setToolTip(as_tip(f"{like.series.standard}. {like.series.source}" if like else hint))

    def pick(self, option: StandardPipe) -> None:
        field, document = self.field, self.field.workspace.document
        if option != self.standard():
            draft = with_standard_pipe(field.case, document.draft, field.index, option)
            document.edit("Change class", draft)
